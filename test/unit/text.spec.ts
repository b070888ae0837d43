import fc from 'fast-check';
import { canonicalize } from 'json-canonicalize';
import { canonicalJson } from '../../src/audit/chain';
import { instantKey } from '../../src/common/instant';
import { compareText, fold, indexKey } from '../../src/common/text';
import { seeded, text } from '../support/arbitraries';

// Folded keys and canonical JSON are stored: a change that fails here needs a migration.

test.each([
  ['MiRa', 'mira'],
  ['E\u0301', 'é'],
  ['STRAẞE', 'strasse'],
  ['ΟΔΟΣ', 'οδοσ'],
  ['οδος', 'οδοσ'],
  ['ＭＩＲＡ', 'mira'],
  ['\u212a', 'k'],
  ['Iı', 'iı'],
  ['x²', 'x²'],
])('%s folds to %s', (given, folded) => expect(fold(given)).toBe(folded));

test('text compares as its UTF-8 bytes do', () => {
  const property = fc.property(
    text,
    text,
    (a, b) => Math.sign(compareText(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b)),
  );
  expect(fc.check(property, seeded(2000)).counterexample).toBeNull();
});

test('an index key fits a PostgreSQL index entry', () => {
  expect([indexKey('short'), Buffer.byteLength(indexKey('😀'.repeat(4096)))]).toEqual([
    'short',
    2464,
  ]);
});

test('canonical JSON follows RFC 8785', () => {
  const value = {
    '\ufb33': 1e30,
    '😀': [4.5, null],
    10: '\u000f\n/€',
    9: { b: true, a: undefined },
  };
  expect(canonicalJson(value)).toBe(
    '{"10":"\\u000f\\n/€","9":{"b":true},"😀":[4.5,null],"\ufb33":1e+30}',
  );
});

test('canonical JSON is that of another implementation of RFC 8785', () => {
  const stringUnit = fc.oneof(
    text,
    fc.nat(0xffff).map((unit) => String.fromCharCode(unit)),
  );
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit }), (value) => {
      expect(canonicalJson({ value })).toBe(canonicalize({ value }));
    }),
    seeded(500),
  );
});

test('canonical JSON does not take a number that is too large for null', () => {
  expect(() => canonicalJson(JSON.parse('{"from":1e999}'))).toThrow(/Infinity/);
});

test.each([
  ['2030-01-31T09:00:00Z', '2030-01-31T09:00:00.000Z'],
  ['2030-01-31t09:00:00.5-01:30', '2030-01-31T10:30:00.500Z'],
  ['2030-01-31T09:00:00 01:00', '2030-01-31T08:00:00.000Z'],
  ['2030-01-31T09:00:00.1234500', '2030-01-31T09:00:00.123Z45'],
  ['2030-01-31', '2030-01-31T00:00:00.000Z'],
  ['2030-02-30T00:00:00Z', undefined],
  ['2030-01-31T25:00:00Z', undefined],
  ['31/01/2030', undefined],
])('the instant %s is %s', (given, key) => expect(instantKey(given)).toBe(key));
