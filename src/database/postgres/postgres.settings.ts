import { LOCK_TIMEOUT_MS, STATEMENT_TIMEOUT_MS } from '../dialect';

// None of these is sent as a start-up parameter, which a pooler refuses.

const TIME_LIMITS = {
  statement_timeout: STATEMENT_TIMEOUT_MS,
  lock_timeout: LOCK_TIMEOUT_MS,
  // Frees the workspace that a frozen instance has locked.
  idle_in_transaction_session_timeout: 3 * STATEMENT_TIMEOUT_MS,
};

// Planning a look-up costs more than running it, so a prepared statement keeps one plan. That
// plan must use an index even if it was made before a first sync filled the table.
const PLANNER = { plan_cache_mode: 'force_generic_plan', enable_seqscan: 'off', jit: 'off' };

/** A commit must be on disk before it is acknowledged. Every other value promises at least that. */
const DURABLE = "COALESCE(NULLIF(current_setting('synchronous_commit'), 'off'), 'on')";

function setAll(settings: object, isLocal: boolean): string {
  const values = Object.entries(settings).map(([name, value]) => [name, `'${String(value)}'`]);
  const calls = [...values, ['synchronous_commit', DURABLE]].map(
    ([name, value]) => `set_config('${name}', ${value}, ${String(isLocal)})`,
  );
  return `SELECT ${calls.join(', ')}`;
}

/** Returns a row only if the connection is the server's own. A pooler states a process id of its own making. */
export function sessionSetUp(processId: number): string {
  return `${setAll({ ...TIME_LIMITS, ...PLANNER }, false)} WHERE pg_backend_pid() = ${processId}`;
}

/** A writer must see what the one before it committed while it waited. */
export const BEGIN = 'START TRANSACTION ISOLATION LEVEL READ COMMITTED';

/** Behind a pooler, the next transaction may be on another connection, and this connection another client's. */
export const BEGIN_POOLED = `${BEGIN}; ${setAll({ ...TIME_LIMITS, jit: 'off' }, true)}`;
