import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { AuthModule } from '../auth/auth.module';
import { DatabaseModule } from '../database/database.module';
import { UsersModule } from '../users/users.module';
import { FirstStart } from './first-start.service';
import { MembersController } from './members.controller';
import { MembersService } from './members.service';
import { WorkspacesController } from './workspaces.controller';
import { WorkspacesService } from './workspaces.service';

@Module({
  imports: [AuditModule, AuthModule, DatabaseModule, UsersModule],
  controllers: [WorkspacesController, MembersController],
  providers: [WorkspacesService, MembersService, FirstStart],
})
export class WorkspacesModule {}
