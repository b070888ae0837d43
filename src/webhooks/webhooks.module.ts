import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { DatabaseModule } from '../database/database.module';
import { OperationsModule } from '../operations/operations.module';
import { DeliveriesService } from './deliveries.service';
import { Leases } from './lease.repository';
import { WebhookDispatcher } from './webhook.dispatcher';
import { WebhookSender } from './webhook.sender';
import { WebhooksController } from './webhooks.controller';
import { WebhooksService } from './webhooks.service';

@Module({
  imports: [AuditModule, DatabaseModule, OperationsModule],
  controllers: [WebhooksController],
  providers: [WebhooksService, DeliveriesService, Leases, WebhookSender, WebhookDispatcher],
})
export class WebhooksModule {}
