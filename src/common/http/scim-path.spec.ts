import { describeWrongBase } from './scim-path';

test.each([
  ['/Users/7', '/'],
  ['/v2/Groups?filter=x', '/v2'],
  ['/scim/Users', '/scim'],
  ['/scim/v2/scim/v2/Users/7', '/scim/v2/scim/v2'],
  ['/scim/v2/Users/Users', '/scim/v2/Users'],
  ['/scim/v1/ServiceProviderConfig', '/scim/v1'],
])('%s was sent below %s', (url, base) => {
  expect(describeWrongBase(url)).toContain(`"${base}"`);
});

test.each([
  '/scim/v2/Users/7',
  '//SCIM/v2//users/',
  '/scim/v2/Users/.search',
  '/scim/v2/Schemas/Users',
  '/scim/v2/Users/7/groups',
  '/scim/v2/Roles',
  '/',
])('%s has no wrong base', (url) => {
  expect(describeWrongBase(url)).toBeUndefined();
});
