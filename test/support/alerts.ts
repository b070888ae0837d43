import { setTimeout as sleep } from 'node:timers/promises';
import { ok } from './client';
import { until } from './muster';

/** A failure becomes an alert only once an immediate retry has had its chance. */
const RETRY_MS = 1600;

/**
 * Waits for an alert of a kind, and returns the open ones of it. It reads the list of all
 * workspaces, which starts no check of theirs, so the alert has opened by itself.
 */
export function opened(ws, kind, count = 1) {
  return until(async () => {
    const alerts = await openOf(ws, kind);
    return alerts.length === count && alerts;
  }, 30_000);
}

export const closed = (ws, kind) =>
  until(async () => (await openOf(ws, kind)).length === 0, 30_000);

async function openOf({ muster, slug }, kind) {
  const { data } = await ok(muster.api.get('/alerts', { kind, limit: 1000 }));
  return data.filter(({ workspace }) => workspace === slug);
}

/** The kinds that are open now. Reading a workspace's own list brings it up to date. */
export async function openKinds(ws) {
  return (await ws.alerts()).map(({ kind }) => kind).sort();
}

/** The same, once every failure so far has had the time to become an alert. */
export async function settledKinds(ws) {
  await sleep(RETRY_MS);
  return openKinds(ws);
}

export const dismiss = (ws, { id }, body) => ok(ws.api.post(`/alerts/${id}/dismiss`, body));
