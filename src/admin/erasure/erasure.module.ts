import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AlertsModule } from '../../alerts/alerts.module';
import { RequestLogModule } from '../../alerts/request-log/request-log.module';
import { AuditModule } from '../../audit/audit.module';
import { AuthModule } from '../../auth/auth.module';
import { DatabaseModule } from '../../database/database.module';
import { SchemaModule } from '../../schema/schema.module';
import { UsersModule } from '../../users/users.module';
import { Workspace } from '../../workspaces/workspace.entity';
import { WorkspacesModule } from '../../workspaces/workspaces.module';
import { ErasureController } from './erasure.controller';
import { ErasureService } from './erasure.service';
import { RuleMentionsService } from './rule-mentions.service';
import { WorkspaceDataRepository } from './workspace-data.repository';
import { WorkspaceDeletionController } from './workspace-deletion.controller';
import { WorkspaceDeletionService } from './workspace-deletion.service';

@Module({
  imports: [
    TypeOrmModule.forFeature([Workspace]),
    AlertsModule,
    AuditModule,
    AuthModule,
    DatabaseModule,
    RequestLogModule,
    SchemaModule,
    UsersModule,
    WorkspacesModule,
  ],
  controllers: [ErasureController, WorkspaceDeletionController],
  providers: [
    ErasureService,
    RuleMentionsService,
    WorkspaceDeletionService,
    WorkspaceDataRepository,
  ],
})
export class ErasureModule {}
