import { setImmediate } from 'node:timers/promises';

let coming: Promise<void> | undefined;

/**
 * Waits until the event loop has taken in all the input that is ready. Those who wait together go on
 * together, each step for all of them before the next, while its code is in the processor's caches.
 * That is much faster than serving each from start to end, and with no one else it costs no wait.
 */
export function nextTurn(): Promise<void> {
  return (coming ??= setImmediate().then(() => {
    coming = undefined;
  }));
}
