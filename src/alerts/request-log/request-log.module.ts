import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { MetricsModule } from '../../config/metrics.module';
import { DatabaseModule } from '../../database/database.module';
import { UsersModule } from '../../users/users.module';
import { WorkspacesModule } from '../../workspaces/workspaces.module';
import { Redactor } from './redaction';
import { RequestEntriesRepository } from './request-entries.repository';
import { RequestEntry } from './request-entry.entity';
import { RequestsController } from './request-log.controller';
import { RequestLogService } from './request-log.service';
import { RequestRecorder } from './request-recorder.service';

@Module({
  imports: [
    TypeOrmModule.forFeature([RequestEntry]),
    DatabaseModule,
    MetricsModule,
    UsersModule,
    WorkspacesModule,
  ],
  controllers: [RequestsController],
  providers: [RequestRecorder, RequestLogService, RequestEntriesRepository, Redactor],
  exports: [RequestRecorder, RequestLogService, RequestEntriesRepository, Redactor],
})
export class RequestLogModule {}
