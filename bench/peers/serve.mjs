import { once } from 'node:events';
import { createServer } from 'node:http';

/** As many database connections as Muster has, so that the pool favours nobody. */
export const POOL_SIZE = 12;
export const PAGE_LIMIT = 100;

/** Without it the libraries would fall back on whichever PostgreSQL has the default port. */
export function databaseUrl() {
  if (!process.env.DATABASE_URL) throw new Error('Set DATABASE_URL to an empty database');
  return process.env.DATABASE_URL;
}

/** Listens on a free loopback port, then tells the driver where, in the only line of stdout. */
export async function serve(handler, { basePath, token }) {
  // Node's default of 5 s would close connections under the driver between two phases.
  const server = createServer({ keepAliveTimeout: 120_000 }, handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  // Every answered write is already committed, so there is nothing to flush.
  process.once('SIGTERM', () => process.exit(0));
  const url = `http://127.0.0.1:${server.address().port}${basePath}`;
  console.log(JSON.stringify({ url, token }));
}
