import { Pool } from 'undici';

export const CONNECTIONS = 8;

/** A lean client: the load shares the machine's cores with what it measures. */
export class Api {
  constructor(url, token) {
    const { origin, pathname } = new URL(url);
    this.pool = new Pool(origin, { connections: CONNECTIONS });
    this.base = pathname.replace(/\/$/, '');
    this.headers = { authorization: `Bearer ${token}` };
    this.bodyHeaders = { ...this.headers, 'content-type': 'application/scim+json' };
  }

  /** Hands each part of the answer to `onData`, and fails on any other status than `status`. */
  stream(status, method, path, body, onData) {
    const request = {
      method,
      path: this.base + path,
      headers: body ? this.bodyHeaders : this.headers,
      body: body && JSON.stringify(body),
    };
    return new Promise((resolve, reject) => {
      this.pool.dispatch(request, {
        onRequestStart() {},
        onResponseStart(_, actual) {
          if (actual !== status)
            reject(new Error(`${method} ${path} answered ${actual}, not ${status}`));
        },
        onResponseData: (_, chunk) => onData(chunk),
        onResponseEnd: () => resolve(),
        onResponseError: (_, error) => reject(error),
      });
    });
  }

  async json(status, method, path, body) {
    const chunks = [];
    await this.stream(status, method, path, body, (chunk) => chunks.push(chunk));
    return chunks.length > 0
      ? JSON.parse(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks))
      : undefined;
  }

  close() {
    return this.pool.destroy();
  }
}

export function check(holds, what) {
  if (!holds) throw new Error(`A wrong answer: ${what}`);
}

export function percentile(values, fraction) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * fraction) - 1];
}

export const median = (values) => percentile(values, 0.5);

/** Calls `call(connection)` in a closed loop on each connection, until the count or the time is used up. */
export async function measure(
  call,
  { count = 5_000_000, seconds = 600, connections = CONNECTIONS },
) {
  const times = [];
  const start = performance.now();
  let started = 0;
  const loop = async (_, connection) => {
    while (started++ < count && performance.now() - start < seconds * 1000) {
      const before = performance.now();
      await call(connection);
      times.push(performance.now() - before);
    }
  };
  await Promise.all(Array.from({ length: connections }, loop));
  const elapsed = (performance.now() - start) / 1000;
  return { rate: times.length / elapsed, p99: percentile(times, 0.99), seconds: elapsed };
}

/** The same, after two seconds that are not counted. */
export async function measureWarm(call, limits) {
  await measure(call, { ...limits, seconds: 2 });
  return measure(call, limits);
}
