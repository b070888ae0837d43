import fc from 'fast-check';
import { ENT } from './workspace';

/** Fixed, so that a failure repeats. `SEED=<n> npm test` explores other cases. */
export const seeded = (numRuns) => ({ seed: Number(process.env.SEED ?? 7644), numRuns });

const PIECES = [
  'a',
  'A',
  'b',
  'Z',
  'é',
  'É',
  'e\u0301',
  'ß',
  'SS',
  'Σ',
  'ς',
  'ı',
  'İ',
  '%',
  '_',
  '\\',
  '"',
  "'",
  ' ',
  ':p0',
  '?',
  '1',
  '😀',
  '\uffee',
  '中',
];

/** Short texts from few pieces, so that they often match one another. */
export const text = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 3 })
  .map((pieces) => pieces.join(''));

const some = (shape) => fc.record(shape, { requiredKeys: [], noNullPrototype: true });
const kind = fc.constantFrom('work', 'Work', 'home');
export const entry = fc.record(
  { value: text, type: kind, primary: fc.boolean() },
  { requiredKeys: ['value'], noNullPrototype: true },
);

export const attributes = some({
  externalId: text,
  title: text,
  active: fc.boolean(),
  userType: fc.constantFrom('regular', 'read-only', 'billing'),
  name: some({ givenName: text, familyName: text }),
  emails: fc.array(entry, { maxLength: 3 }),
  photos: fc.array(entry, { maxLength: 2 }),
  addresses: fc.array(some({ locality: text, type: kind }), { maxLength: 2 }),
  [ENT]: some({ department: text, manager: some({ value: text, displayName: text }) }),
});

const operator = fc.constantFrom('eq', 'eq', 'ne', 'co', 'sw', 'ew', 'gt', 'ge', 'lt', 'le');
const equality = fc.constantFrom('eq', 'ne');
const compare = (path, op, value) =>
  fc.record({ kind: fc.constant('compare'), path, operator: op, value });
const present = (...paths) =>
  fc.record({ kind: fc.constant('present'), path: fc.constantFrom(...paths) });
const words = (...list) => fc.constantFrom(...list);

function combined(leaf) {
  return fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 3, depthSize: 'medium' },
      { arbitrary: leaf, weight: 2 },
      fc.record({
        kind: words('and', 'or'),
        operands: fc.array(tie('filter'), { minLength: 2, maxLength: 3 }),
      }),
      fc.record({ kind: fc.constant('not'), operand: tie('filter') }),
    ),
  })).filter;
}

const entryFilter = combined(
  fc.oneof(
    compare(words('value'), operator, text),
    compare(words('TYPE'), operator, kind),
    compare(words('primary'), equality, fc.boolean()),
    present('type', 'primary', 'display'),
  ),
);

const TEXT_PATHS = [
  'userName',
  'externalId',
  'title',
  'name.givenName',
  'NAME.familyname',
  'emails',
  'emails.value',
  'photos.value',
  'addresses.locality',
  `${ENT}:department`,
  'manager',
  'manager.displayName',
  'groups.display',
];

/** Filter trees over users. `known` has ids, group ids and times that exist. */
export function userFilter(
  known = { ids: ['1'], groupIds: ['g1'], times: ['2030-01-01T00:00:00.000Z'] },
) {
  return combined(
    fc.oneof(
      {
        arbitrary: compare(
          words(...TEXT_PATHS),
          operator,
          fc.oneof({ arbitrary: text, weight: 15 }, words('')),
        ),
        weight: 8,
      },
      {
        arbitrary: fc.record({
          kind: fc.constant('within'),
          path: words('emails', 'photos'),
          filter: entryFilter,
        }),
        weight: 3,
      },
      compare(words(...TEXT_PATHS), equality, fc.constant(null)),
      compare(words('active', 'emails.primary'), equality, fc.boolean()),
      compare(
        words('userType', 'meta.version', 'meta.resourceType', 'groups.type'),
        operator,
        words('Regular', 'readonly', 'l', 'W/"1"', 'User', 'direct'),
      ),
      compare(words('id'), operator, words(...known.ids, '01', '1')),
      compare(words('groups', 'groups.value'), operator, words(...known.groupIds, 'g')),
      compare(
        words('meta.created', 'meta.lastModified'),
        words('eq', 'ne', 'gt', 'ge', 'lt', 'le'),
        words(...known.times),
      ),
      present(...TEXT_PATHS, 'name', 'groups', 'addresses', 'meta', ENT),
    ),
  );
}
