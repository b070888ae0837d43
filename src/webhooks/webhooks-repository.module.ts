import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Webhook } from './webhook.entity';
import { WebhooksRepository } from './webhooks.repository';

/** Apart from `WebhooksModule`, so that a command can read webhooks without starting their delivery. */
@Module({
  imports: [TypeOrmModule.forFeature([Webhook])],
  providers: [WebhooksRepository],
  exports: [WebhooksRepository],
})
export class WebhooksRepositoryModule {}
