import { encode } from 'iconv-lite';
import { once } from 'node:events';
import { request } from 'node:http';
import { ok, scimError } from '../support/client';
import { useMuster } from '../support/muster';
import { person } from '../support/workspace';

const t = useMuster();

const USER = person({
  userName: 'zoë@example.com',
  name: { givenName: 'Zoë', familyName: 'Šimek' },
  title: '5 €',
});
const TEXT = JSON.stringify(USER, null, 2);
const typed = (charset) => ({ 'content-type': `application/scim+json; charset=${charset}` });

test.each([
  ['a UTF-8 mark', encode(TEXT, 'utf-8', { addBOM: true })],
  ['UTF-16LE with a mark', encode(TEXT, 'utf-16le', { addBOM: true })],
  [
    'UTF-16BE with a mark, declared as UTF-8',
    encode(TEXT, 'utf-16be', { addBOM: true }),
    typed('utf-8'),
  ],
  ['UTF-16LE without a mark', encode(TEXT, 'utf-16le'), typed('utf-16')],
  ['UTF-16BE undeclared', encode(TEXT, 'utf-16be')],
  ['UTF-32', encode(TEXT, 'utf-32le', { addBOM: true })],
  ['Windows-1252', encode(TEXT, 'windows-1252'), typed('"Windows-1252"')],
  ['Windows-1252 declared as Latin-1', encode(TEXT, 'windows-1252'), typed('ISO-8859-1')],
  ['Windows-1250', encode(TEXT, 'windows-1250'), typed('windows-1250')],
  ['CRLF', `\r\n${TEXT.replaceAll('\n', '\r\n')}\r\n`],
  ['spaces around the userName', TEXT.replace('"zoë@example.com"', '" \\tzoë@example.com\\r\\n"')],
  ['decomposed accents', TEXT.normalize('NFD')],
  ['a key given twice with one value', TEXT.replace('{', '{"title":"5 \\u20ac",')],
  ['application/json', TEXT, { 'content-type': 'Application/JSON' }],
])('%s gives the clean result', async (_, body, headers = {}) => {
  expect(await ok(t.ws.scim.post('/Users', body, headers))).toMatchObject(USER);
});

test.each([
  ['an undeclared code page', encode(TEXT, 'windows-1252'), /not valid UTF-8/],
  [
    'bytes outside the declared charset',
    Buffer.from(TEXT),
    /not valid US-ASCII/,
    typed('us-ascii'),
  ],
  [
    'UTF-16 cut short',
    Buffer.concat([encode(TEXT, 'utf-16le', { addBOM: true }), Buffer.from([32])]),
    /not valid UTF-16LE/,
  ],
  ['an escaped NUL', TEXT.replace('5 €', '\\u0000'), /NUL/],
  ['a raw NUL', TEXT.replace('5 €', '\0'), /NUL/],
  ['a NUL in a key', TEXT.replace('title', 'a\\u0000'), /NUL/],
  ['an escaped lone surrogate', TEXT.replace('5 €', '\\ud83d'), /lone surrogate/],
  [
    'a lone surrogate in UTF-16',
    Buffer.from(`\ufeff${TEXT.replace('€', '\ud83d')}`, 'utf16le'),
    /lone surrogate/,
  ],
  [
    'active given twice',
    TEXT.replace('{', '{"active":false,"act\\u0069ve":true,'),
    /"active" is given twice/,
  ],
  [
    'active in two cases',
    TEXT.replace('{', '{"active":false,"Active":true,'),
    /active is given twice/,
  ],
  [
    'a nested key given twice',
    TEXT.replace('"givenName"', '"familyName":"x","givenName"'),
    /"familyName" is given twice/,
  ],
])('%s is a 400 that names the cause', async (_, body, detail, headers = {}) => {
  expect(await t.ws.scim.post('/Users', body, headers)).toMatchObject(
    scimError(400, 'invalidSyntax', detail),
  );
  expect((await t.ws.list()).totalResults).toBe(0);
});

test('op given twice is refused', async () => {
  const user = await t.ws.createUser({ title: 'x' });
  const body = '{"Operations":[{"op":"add","path":"title","value":"y","op":"remove"}]}';
  expect(await t.ws.scim.patch(`/Users/${user.id}`, body)).toMatchObject(
    scimError(400, 'invalidSyntax', /"op" is given twice/),
  );
  expect(await t.ws.user(user.id)).toEqual(user);
});

test.each([
  typed('klingon'),
  typed('base64'),
  { 'content-encoding': 'gzip' },
  { 'content-type': ';;' },
])('%j is 415', async (headers) => {
  expect(await t.ws.scim.post('/Users', TEXT, headers)).toMatchObject(scimError(415));
});

test('the admin API reads bodies the same way', async () => {
  const body = encode('{"name":"Zoë"}', 'utf-16le', { addBOM: true });
  expect((await ok(t.ws.api.patch('', body))).name).toBe('Zoë');
  expect((await t.ws.api.patch('', '{"name":"\\u0000"}')).status).toBe(400);
});

test.each([
  [2 ** 20, 201],
  [2 ** 20 + 1, 413],
])('a body of %d bytes, in chunks and of no stated length, is %d', async (size, status) => {
  const headers = { authorization: `Bearer ${t.ws.token.token}` };
  const call = request(`${t.ws.scim.origin}/scim/v2/Users`, { method: 'POST', headers });
  call.write(TEXT);
  call.end(' '.repeat(size - Buffer.byteLength(TEXT)));
  const [answer] = await once(call, 'response');
  answer.resume();
  expect([answer.statusCode, (await t.ws.list()).totalResults]).toEqual([
    status,
    status === 201 ? 1 : 0,
  ]);
});
