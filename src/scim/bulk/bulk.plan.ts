import { Fault } from '../../common/fault';
import { type Json, membersNamed, textOf } from '../../common/json';
import { quote } from '../../common/text';
import { ScimError } from '../scim.error';
import { referencesIn } from './bulk.references';

export interface Step {
  /** Its place in the request. */
  readonly index: number;
  readonly operation: Json;
  readonly method: string;
  readonly bulkId: string | undefined;
  /** The creates that it refers to, by `bulkId`. */
  readonly needs: Map<string, Step>;
  /** Set if it cannot run, whatever the others do. */
  fault?: Fault;
}

/** The operations in the order to run them: as sent, but a create before whatever refers to it. */
export function planBulk(operations: readonly Json[]): Step[] {
  const steps = operations.map((operation, index): Step => {
    const text = (name: string): string | undefined => textOf(membersNamed(operation, name)[0]);
    return {
      index,
      operation,
      method: text('method')?.toUpperCase() ?? '',
      bulkId: text('bulkId'),
      needs: new Map(),
    };
  });
  const creates = createsByBulkId(steps);
  const ordered = new Set<Step>();
  const trail: Step[] = [];

  const visit = (step: Step): void => {
    if (ordered.has(step)) return;
    if (trail.includes(step)) {
      const fault = new Fault(
        'conflict',
        'The operation is in a cycle of bulkId references. Create first, and link afterwards.',
      );
      for (const member of trail.slice(trail.indexOf(step))) member.fault = fault;
      return;
    }
    trail.push(step);
    for (const bulkId of referencesIn(step.operation)) {
      const create = creates.get(bulkId);
      if (!create) {
        step.fault = new ScimError(
          'invalidValue',
          `No POST in this request has the bulkId ${quote(bulkId)}.`,
        );
        break;
      }
      step.needs.set(bulkId, create);
      visit(create);
      if (step.fault) break;
    }
    trail.pop();
    ordered.add(step);
  };
  steps.forEach(visit);
  return [...ordered];
}

function createsByBulkId(steps: readonly Step[]): Map<string, Step> {
  const creates = new Map<string, Step>();
  for (const step of steps) {
    if (step.method !== 'POST' || !step.bulkId) continue;
    if (creates.has(step.bulkId))
      throw new ScimError('invalidValue', `The bulkId ${quote(step.bulkId)} is used twice.`);
    creates.set(step.bulkId, step);
  }
  return creates;
}
