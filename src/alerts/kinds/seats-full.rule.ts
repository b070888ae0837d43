import { Injectable } from '@nestjs/common';
import type { Seats } from '../../licensing/seats';
import { seatsOf } from '../../licensing/seats';
import type { AlertRule, Assessment, Reader, Wording } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { Check } from '../checks/check';
import { counted } from '../wording';

interface Facts {
  readonly limit: number;
}

@Injectable()
export class SeatsFullRule implements AlertRule<Seats, Facts> {
  readonly kind = 'seats_full';

  read(check: Check): Seats | undefined {
    return check.concerns('user.*', 'license.changed', 'workspace.updated')
      ? seatsOf(check.context.workspace)
      : undefined;
  }

  assess(seats: Seats): Assessment<Facts> {
    // A limit of 0 means that the plan does not have the type.
    const findings = Object.entries(seats).flatMap(([id, { limit, used }]) =>
      limit !== null && limit > 0 && used >= limit
        ? [{ target: { type: 'license', id }, facts: { limit } }]
        : [],
    );
    return { findings };
  }

  describe({ targetId, facts }: AlertWith<Facts>, { isCustomer }: Reader): Wording {
    return {
      detail:
        `The plan has ${counted(facts.limit, `${targetId} seat`)}, and none is free. The next person who needs one is refused, or gets another licence. ` +
        `Deactivate someone who no longer needs a seat, or ${isCustomer ? "ask the application's support for more" : 'raise the limit'}.`,
    };
  }
}
