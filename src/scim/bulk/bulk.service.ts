import { Injectable } from '@nestjs/common';
import { asFault, Fault } from '../../common/fault';
import type { BulkOutcome } from '../../common/http/request-state';
import { formatCount, LIMITS } from '../../common/limits';
import { quote } from '../../common/text';
import { inSlices, pace, Work } from '../../common/work';
import { Log } from '../../config/log';
import type { BulkRequestDto, BulkResponseDto, BulkResultDto } from '../dto/bulk.dto';
import { toErrorMessage } from '../dto/error.dto';
import { Attempt, attemptOfOperation, pathOfOperation } from '../leavers/attempt';
import { carriesDeactivation } from '../leavers/deactivation.reader';
import { LeaversService } from '../leavers/leavers.service';
import { MESSAGES } from '../messages';
import type { HttpCall } from '../scim-call.decorator';
import { BulkExecutor, type Success } from './bulk.executor';
import { hasItsNeeds, planBulk, type Step } from './bulk.plan';
import { mapReferences } from './bulk.references';

/** How many operations wait in the workspace's queue at once, and so can share a commit. */
const WINDOW = 100;

type Outcomes = Map<Step, Success | Fault>;

/** An operation that has been read. If that failed, running it gives the error. */
interface Prepared {
  readonly attempt: Attempt;
  readonly run: () => Promise<Success>;
}

@Injectable()
export class BulkService {
  constructor(
    private readonly executor: BulkExecutor,
    private readonly leavers: LeaversService,
    private readonly log: Log,
  ) {}

  async run(
    call: HttpCall,
    { Operations: operations, failOnErrors }: BulkRequestDto,
  ): Promise<BulkResponseDto> {
    if (operations.length > LIMITS.bulkOperations) {
      throw new Fault(
        'too_large',
        `The request is past the limit of ${formatCount(LIMITS.bulkOperations)} Bulk operations (maxOperations).`,
      );
    }
    const steps = await inSlices(planBulk(operations));
    const outcomes = await this.runSteps(call, steps, failOnErrors || Infinity);

    const asSent = steps.toSorted((a, b) => a.index - b.index);
    const faults = asSent
      .map((step) => outcomes.get(step))
      .filter((outcome) => outcome instanceof Fault);
    const outage = faults.find(isOutage);
    if (outage && faults.length === outcomes.size) throw outage;
    if (faults[0])
      call.state.error = {
        code: faults[0].code,
        message: `${faults.length} of ${steps.length} operations failed. The first: ${faults[0].message}`,
      };

    const skipped = new Fault(
      'invalid_value',
      'The operation was not run: its Bulk request had reached failOnErrors.',
    );
    const results: BulkResultDto[] = [];
    for (const step of asSent) {
      const outcome = outcomes.get(step);
      if (outcome) results.push(this.resultOf(step, outcome));
      else await this.fail(call, await inSlices(attemptOfOperation(step.operation)), skipped);
      await pace();
    }
    return { schemas: [MESSAGES.bulkResponse], Operations: results };
  }

  private async runSteps(
    call: HttpCall,
    steps: readonly Step[],
    maxErrors: number,
  ): Promise<Outcomes> {
    const outcomes: Outcomes = new Map();
    let running: Promise<unknown>[] = [];
    const runningLeavers = new Set<Step['path']>();
    let errors = 0;
    let outage: Fault | undefined;
    for (const step of steps) {
      // No more run at once than may still fail, so none runs past failOnErrors.
      const mustWait =
        running.length >= WINDOW ||
        errors + running.length >= maxErrors ||
        // A deactivation that fails has a second write to come, which must not be overtaken.
        runningLeavers.has(step.path) ||
        !hasItsNeeds(step, outcomes);
      if (mustWait) {
        await Promise.all(running);
        running = [];
        runningLeavers.clear();
      }
      if (errors >= maxErrors) break;
      await pace();
      const prepared = await inSlices(this.prepare(call, step, outcomes, outage));
      if (step.method !== 'POST' && (await inSlices(carriesDeactivation(prepared.attempt.sent))))
        runningLeavers.add(step.path);
      running.push(
        this.runStep(call, step, prepared).then((outcome) => {
          outcomes.set(step, outcome);
          if (outcome instanceof Fault) errors += 1;
          if (outcome instanceof Fault && isOutage(outcome)) outage = outcome;
        }),
      );
    }
    await Promise.all(running);
    return outcomes;
  }

  private *prepare(call: HttpCall, step: Step, outcomes: Outcomes, outage?: Fault): Work<Prepared> {
    const idOf = (bulkId: string): string => {
      const create = step.needs.get(bulkId);
      const outcome = create && outcomes.get(create);
      if (outcome && !(outcome instanceof Fault)) return outcome.id;
      throw new Fault(
        'conflict',
        `The operation with the bulkId ${quote(bulkId)}, which this one refers to, failed.`,
      );
    };
    let attempt: Attempt | undefined;
    try {
      const obstacle = step.fault ?? outage;
      if (obstacle) throw obstacle;
      const operation =
        step.needs.size > 0 ? yield* mapReferences(step.operation, idOf) : step.operation;
      attempt = yield* attemptOfOperation(operation);
      return { attempt, run: yield* this.executor.prepare(call, operation, attempt.sent) };
    } catch (error) {
      attempt ??= yield* attemptOfOperation(step.operation);
      return {
        attempt,
        run: () => {
          throw error;
        },
      };
    }
  }

  private async runStep(
    call: HttpCall,
    step: Step,
    { attempt, run }: Prepared,
  ): Promise<Success | Fault> {
    try {
      const success = await run();
      noteOutcome(call, attempt);
      return success;
    } catch (error) {
      const fault = asFault(error);
      if (fault !== error)
        this.log.error({ error, requestId: call.caller.requestId }, 'A Bulk operation failed');
      await this.fail(call, { ...attempt, wasTried: !step.fault }, fault);
      return fault;
    }
  }

  private async fail(call: HttpCall, attempt: Attempt, fault: Fault): Promise<void> {
    // It takes its place first, because a later operation may end while this waits.
    const outcome = noteOutcome(call, attempt);
    outcome.error = await this.leavers.failed(call.caller, attempt, fault);
  }

  private resultOf({ method, bulkId, operation }: Step, outcome: Success | Fault): BulkResultDto {
    if (!(outcome instanceof Fault)) {
      return {
        method,
        bulkId,
        location: outcome.location,
        version: outcome.version,
        status: outcome.status,
      };
    }
    const response = toErrorMessage(outcome);
    return {
      method,
      bulkId,
      location: this.executor.locate(pathOfOperation(operation)),
      status: response.status,
      response,
    };
  }
}

function noteOutcome({ state }: HttpCall, { method, path, body }: Attempt): BulkOutcome {
  const outcome = { method, path, body };
  (state.bulkOutcomes ??= []).push(outcome);
  return outcome;
}

function isOutage({ code }: Fault): boolean {
  return code === 'unavailable';
}
