const URN = 'urn:ietf:params:scim:api:messages:2.0';

export const MESSAGES = {
  listResponse: `${URN}:ListResponse`,
  searchRequest: `${URN}:SearchRequest`,
  patchOp: `${URN}:PatchOp`,
  bulkRequest: `${URN}:BulkRequest`,
  bulkResponse: `${URN}:BulkResponse`,
  error: `${URN}:Error`,
} as const;

export const SCIM_MEDIA_TYPE = 'application/scim+json';
