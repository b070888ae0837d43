import { contentOf, reconcile } from '../../src/alerts/checks/reconcile';

export const DISMISS = Symbol('dismiss');
export const NOW = Date.parse('2030-06-15T12:00:00Z');
export const DAY = 86_400_000;
export const WORKSPACE = { type: 'workspace', id: 'acme' };

export const at = (offset) => new Date(NOW + offset).toISOString();

/**
 * Takes a rule through a series of states, as checks would, and says what each step does to its
 * alerts: `opens`, `stays open`, `resolves`, `dismissed`, `stays dismissed` or `none`.
 */
export function follow(rule, steps) {
  let current = [];
  return steps.map((step) => {
    if (step === DISMISS) {
      current = rule.setAside ? [] : current.map((alert) => ({ ...alert, state: 'dismissed' }));
      return 'dismissed';
    }
    const { open, end } = reconcile(current, rule.assess(step, NOW).findings);
    const kept = current.filter((alert) => !end.includes(alert));
    current = [
      ...kept,
      ...open.map((finding) => ({
        state: 'open',
        targetId: finding.target.id,
        ...contentOf(finding),
      })),
    ];
    if (open.length > 0) return 'opens';
    if (end.some(({ state }) => state === 'open')) return 'resolves';
    return kept[0] ? `stays ${kept[0].state}` : 'none';
  });
}

/** A table test. Each row has a name, and then pairs of a step and what it must do. */
export function testSteps(rule, rows) {
  test.each(rows.map(([name, ...pairs]) => [name, pairs]))('%s', (_, pairs) => {
    expect(
      follow(
        rule,
        pairs.map(([step]) => step),
      ),
    ).toEqual(pairs.map(([, outcome]) => outcome));
  });
}
