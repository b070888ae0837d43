import { createPublicKey, verify } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { canonicalJson, digestDetails, hashHeader } from '../../src/audit/chain';
import { ok } from '../support/client';
import { cli, useMuster } from '../support/muster';
import { person, times } from '../support/workspace';

const t = useMuster();
let checkpoint, publicKey, mine;

const onEvents = (statement, condition) =>
  t.store.sql(`${statement} WHERE ${mine} AND ${condition}`);
const change = (seq, assignments) =>
  onEvents(`UPDATE audit_events SET ${assignments}`, `seq = ${seq}`);
const setHead = ({ seq, hash }) =>
  t.store.sql(
    `UPDATE workspaces SET audit_seq = ${seq}, audit_hash = '${hash}' WHERE slug = '${t.ws.slug}'`,
  );
const againstCheckpoint = () => ok(t.ws.api.post('/audit/verify', checkpoint));

function save(name, content) {
  writeFileSync(join(t.store.dir, name), content);
  return join(t.store.dir, name);
}

/** With no settings at all, so with no database. */
async function offline(transform = (text) => text) {
  const file = save('export.ndjson', transform((await t.ws.api.get('/audit/export')).text));
  const proof = [
    '--checkpoint',
    save('checkpoint.json', JSON.stringify(checkpoint)),
    '--public-key',
    save('key.pem', publicKey),
  ];
  return cli({}, 'audit', 'verify', '--json', '--file', file, ...proof);
}

beforeEach(async () => {
  await t.ws.createUsers(times(6, () => person({ title: 'Zoë\u2028' })));
  checkpoint = await ok(t.ws.api.get('/audit/checkpoint'));
  publicKey = (await t.ws.api.get('/audit/public-key')).text;
  mine = `workspace_id = (SELECT id FROM workspaces WHERE slug = '${t.ws.slug}')`;
});

test('a checkpoint is the head, signed with Ed25519', async () => {
  const { seq, hash, time, signature } = checkpoint;
  const statement = JSON.stringify({ hash, seq, time, version: 1, workspace: t.ws.slug });
  expect(
    verify(
      null,
      Buffer.from(statement),
      createPublicKey(publicKey),
      Buffer.from(signature, 'base64'),
    ),
  ).toBe(true);
  expect((await t.ws.events()).at(-1)).toMatchObject({ seq, hash });
});

test('an untouched log verifies, also once it has grown past the checkpoint', async () => {
  await t.ws.createUser();
  const valid = { valid: true, events: 9 };
  expect([await t.ws.verify(), await againstCheckpoint()]).toEqual([valid, valid]);
  const result = await offline();
  expect([result.code, result.json(), result.stderr]).toEqual([0, valid, 'Events read: 9\n']);
  expect((await cli(t.store.env, 'audit', 'verify', t.ws.slug, '--json')).json()).toEqual(valid);
  expect(
    (
      await offline((text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'))
    ).json(),
  ).toEqual(valid);
});

test.each([
  ['altered', () => change(4, "type = 'user.deleted'")],
  ['given other details', () => change(4, "details = '{}'")],
  ['given a number that JSON cannot hold', () => change(4, `details = '{"a":1e999}'`)],
  ['garbled', () => change(4, "details = '{'")],
  ['blanked', () => change(4, 'details = NULL, salt = NULL')],
  ['removed', () => onEvents('DELETE FROM audit_events', 'seq = 4')],
  [
    'reordered',
    () =>
      change(4, 'seq = 99')
        .then(() => change(5, 'seq = 4'))
        .then(() => change(99, 'seq = 5')),
  ],
  [
    'blanked before a later break',
    () => change(4, 'details = NULL, salt = NULL').then(() => change(6, "actor_id = 'x'")),
  ],
])('an event that was %s is named', async (_, tamper) => {
  await tamper();
  expect(await t.ws.verify()).toMatchObject({ valid: false, brokenAt: 4 });
  const result = await offline();
  expect([result.code, result.json().brokenAt]).toEqual([1, 4]);
});

test('a recomputed chain is caught against a checkpoint', async () => {
  let head;
  for (const event of await t.ws.events()) {
    const { salt, details, ...header } = { ...event, hash: undefined };
    const text = canonicalJson({ ...details, userName: 'forged' });
    Object.assign(header, {
      detailsDigest: digestDetails(salt, text),
      prevHash: head?.hash ?? header.prevHash,
    });
    head = { seq: header.seq, hash: hashHeader(header) };
    await change(
      head.seq,
      `details = '${text}', details_digest = '${header.detailsDigest}', prev_hash = '${header.prevHash}', hash = '${head.hash}'`,
    );
  }
  await setHead(head);
  expect((await t.ws.verify()).valid).toBe(true);
  expect(await againstCheckpoint()).toMatchObject({ valid: false, brokenAt: 8 });
  expect((await offline()).json()).toMatchObject({ valid: false, brokenAt: 8 });
});

test('a tail that was cut off is caught, with the head moved only against a checkpoint', async () => {
  await onEvents('DELETE FROM audit_events', 'seq > 5');
  expect(await t.ws.verify()).toMatchObject({ valid: false, brokenAt: 6 });
  await setHead((await t.ws.events()).at(-1));
  expect((await t.ws.verify()).valid).toBe(true);
  expect(await againstCheckpoint()).toMatchObject({ valid: false, brokenAt: 6 });
  expect((await offline()).json()).toMatchObject({ valid: false, brokenAt: 6 });
});

test("a forged checkpoint, or another workspace's, proves nothing", async () => {
  checkpoint = { ...checkpoint, seq: 5 };
  expect((await t.ws.api.post('/audit/verify', checkpoint)).status).toBe(400);
  expect(await offline()).toMatchObject({ code: 1, stderr: expect.stringContaining('signature') });
  checkpoint = await ok((await t.muster.workspace()).api.get('/audit/checkpoint'));
  expect((await t.ws.api.post('/audit/verify', checkpoint)).status).toBe(400);
  expect((await offline()).json()).toMatchObject({ valid: false, brokenAt: 1 });
});

test.each([
  ['a field added', (text) => text.replace('"seq":3,', '"seq":3,"note":"x",'), 3],
  ['a key given twice', (text) => text.replace('"seq":3,', '"seq":3,"type":"user.deleted",'), 3],
  ['nothing in it', () => '', 1],
])('an export with %s is not valid', async (_, transform, brokenAt) => {
  expect((await offline(transform)).json()).toMatchObject({ valid: false, brokenAt });
});
