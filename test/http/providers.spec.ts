import * as entra from '../fixtures/providers/entra';
import * as okta from '../fixtures/providers/okta';
import * as others from '../fixtures/providers/others';
import { ok } from '../support/client';
import { useMuster } from '../support/muster';

const t = useMuster();

/** The part of a value that has the shape of `expected`, with null for what is absent. */
function partOf(value, expected) {
  if (Array.isArray(expected) && Array.isArray(value))
    return value.map((each, index) => partOf(each, expected[index]));
  if (!expected || !value || typeof expected !== 'object') return value ?? null;
  return Object.fromEntries(
    Object.keys(expected).map((key) => [key, partOf(value[key], expected[key])]),
  );
}

test.each(Object.entries({ ...okta, ...entra, ...others }))('%s', async (_, steps) => {
  const ids = {};
  const filled = (value) =>
    JSON.parse(JSON.stringify(value).replace(/\{(\w+)\}/g, (text, name) => ids[name] ?? text));

  for (const step of steps) {
    const { send, body, headers } = filled(step);
    const [, method, path] = /^(\w+) (.*)$/.exec(send);
    let answer;
    const events = await t.ws.typesOf(
      async () => (answer = await t.ws.scim.send(method, path, body, headers)),
    );
    if (step.as) ids[step.as] = answer.body.id;

    const expected = filled({
      send,
      status: step.status,
      answer: step.answer,
      events: step.events ?? [],
      stored: step.stored ?? {},
      seats: step.seats && { regular: 0, 'read-only': 0, billing: 0, ...step.seats },
    });
    const stored = {};
    for (const each of Object.keys(expected.stored)) stored[each] = await ok(t.ws.scim.get(each));
    expect(
      partOf(
        {
          send,
          status: answer.status,
          answer: answer.body,
          events,
          stored,
          seats: await t.ws.used(),
        },
        expected,
      ),
    ).toEqual(expected);
  }
  expect((await t.ws.verify()).valid).toBe(true);
});
