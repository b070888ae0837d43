import type { CallOutcome } from './call-outcomes';

/** Of one workspace's outcomes. It is reached only while they cannot be stored. */
const MAX_BYTES = 8 * 2 ** 20;

/** The outcomes that wait to be stored, in order. */
export class OutcomeBuffer {
  readonly outcomes: CallOutcome[] = [];
  private bytes = 0;

  add(outcomes: readonly CallOutcome[]): this {
    for (const outcome of outcomes) {
      const last = this.outcomes.at(-1);
      // Of a run of reads that have succeeded, the last says all.
      if (
        outcome.kind === 'read' &&
        !outcome.error &&
        !last?.error &&
        last?.subject === outcome.subject
      ) {
        this.outcomes[this.outcomes.length - 1] = outcome;
        continue;
      }
      this.bytes += sizeOf(outcome);
      // Successes give way first. Without one an alert stays open, and without a failure it never opens.
      if (this.bytes <= (outcome.error ? 2 * MAX_BYTES : MAX_BYTES)) this.outcomes.push(outcome);
      else this.bytes -= sizeOf(outcome);
    }
    return this;
  }
}

function sizeOf({ label, name = '', externalId = '', error, carried }: CallOutcome): number {
  return (
    400 +
    label.length +
    name.length +
    externalId.length +
    (error?.message.length ?? 0) +
    40 * (carried?.keys.length ?? 0)
  );
}
