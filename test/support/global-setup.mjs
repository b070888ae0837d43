import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { startPostgres } from './postgres.cjs';

/** The HTTP tests run the built server as a process of its own, so the build comes first. */
export default async function setUp() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--noCheck'], { stdio: 'inherit' });
  if (process.env.TEST_DATABASE_URL) return;
  globalThis.postgres = await startPostgres();
  process.env.TEST_DATABASE_URL = globalThis.postgres.url;
}
