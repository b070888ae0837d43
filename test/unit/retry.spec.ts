import { retryDelayMs } from '../../src/webhooks/retry.schedule';
import { times } from '../support/workspace';

test('webhook retries start at 5 seconds, never shorten, and end after about four days', () => {
  const delays = times(11, (n) => retryDelayMs(n + 1, 0));
  expect([delays[0], retryDelayMs(1, 1), retryDelayMs(12)]).toEqual([5000, 5500, undefined]);
  expect(delays).toEqual(delays.toSorted((a, b) => a - b));
  expect(delays.reduce((sum, delay) => sum + delay) / 86_400_000).toBeCloseTo(4.15, 1);
});
