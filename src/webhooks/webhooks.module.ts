import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AuditModule } from '../audit/audit.module';
import { MetricsModule } from '../config/metrics.module';
import { DatabaseModule } from '../database/database.module';
import { UsersRepositoryModule } from '../users/users-repository.module';
import { InstallationModule } from '../workspaces/installation/installation.module';
import { WorkspacesModule } from '../workspaces/workspaces.module';
import { BatchReader } from './batch.reader';
import { CursorsRepository } from './cursors.repository';
import { DeliveriesRepository } from './deliveries.repository';
import { DeliveriesService } from './deliveries.service';
import { Delivery } from './delivery.entity';
import { HttpPoster } from './http.poster';
import { InstallationWebhooksController } from './installation-webhooks.controller';
import { LeasesRepository } from './leases.repository';
import { WebhookCursor } from './webhook-cursor.entity';
import { WebhookDispatcher } from './webhook.dispatcher';
import { Webhook } from './webhook.entity';
import { WebhookFormatter } from './webhook.formatter';
import { WebhookScheduler } from './webhook.scheduler';
import { WebhookSender } from './webhook.sender';
import { WebhooksRepositoryModule } from './webhooks-repository.module';
import { WebhooksController } from './webhooks.controller';
import { WebhooksService } from './webhooks.service';

@Module({
  imports: [
    TypeOrmModule.forFeature([Webhook, WebhookCursor, Delivery]),
    AuditModule,
    DatabaseModule,
    MetricsModule,
    InstallationModule,
    UsersRepositoryModule,
    WebhooksRepositoryModule,
    WorkspacesModule,
  ],
  controllers: [WebhooksController, InstallationWebhooksController],
  providers: [
    HttpPoster,
    BatchReader,
    CursorsRepository,
    WebhooksService,
    DeliveriesService,
    WebhookScheduler,
    WebhookFormatter,
    WebhookSender,
    WebhookDispatcher,
    DeliveriesRepository,
    LeasesRepository,
  ],
})
export class WebhooksModule {}
