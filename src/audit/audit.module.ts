import { Module } from '@nestjs/common';
import { DatabaseModule } from '../database/database.module';
import { AuditFeed } from './audit-feed.service';
import { AuditLog } from './audit-log.service';
import { AuditController } from './audit.controller';
import { EventsRepository } from './events.repository';
import { ProofService } from './proof/proof.service';
import { Refusals } from './refusals.service';

@Module({
  imports: [DatabaseModule],
  controllers: [AuditController],
  providers: [AuditLog, AuditFeed, EventsRepository, Refusals, ProofService],
  exports: [AuditLog, AuditFeed, Refusals, ProofService],
})
export class AuditModule {}
