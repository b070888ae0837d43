import { Injectable } from '@nestjs/common';
import { Webhook } from '../../webhooks/webhook.entity';
import { WebhooksRepository } from '../../webhooks/webhooks.repository';
import type { AlertRule, Assessment, Reader, Wording } from '../alert-rule';
import { targetOf } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { Check } from '../checks/check';

const FAILED_ATTEMPTS = 3;

type Endpoint = Pick<Webhook, 'id' | 'disabledReason' | 'isGivenUp' | 'failedAttempts'>;

interface Facts {
  readonly isDisabled: boolean;
}

@Injectable()
export class DeliveryFailingRule implements AlertRule<Endpoint[], Facts> {
  readonly kind = 'delivery_failing';

  constructor(private readonly webhooks: WebhooksRepository) {}

  read(check: Check): Promise<Endpoint[]> | undefined {
    return check.concerns('webhook.*') ? this.webhooks.findAll(check.context) : undefined;
  }

  assess(endpoints: readonly Endpoint[]): Assessment<Facts> {
    const findings = endpoints
      .filter(
        ({ isGivenUp, disabledReason, failedAttempts }) =>
          isGivenUp || (disabledReason === null && failedAttempts >= FAILED_ATTEMPTS),
      )
      .map(({ id, isGivenUp }) => ({
        target: { type: 'webhook', id },
        facts: { isDisabled: isGivenUp },
        grade: Number(isGivenUp),
      }));
    return { findings };
  }

  describe(alert: AlertWith<Facts>, { nameOf }: Reader): Wording {
    const name = `The webhook to ${nameOf(targetOf(alert))}`;
    if (!alert.facts.isDisabled)
      return {
        detail: `${name} keeps failing, so its receiver does not hear of leavers. Its deliveries show the error. Fix the receiver. It gets all that it has missed at the next retry, or at once if you replay the failed delivery.`,
      };
    return {
      detail: `${name} was disabled because it failed, so its receiver does not hear of leavers. Fix the receiver, and enable the webhook again. It resumes where it stopped.`,
      action: 'enable_webhook',
    };
  }
}
