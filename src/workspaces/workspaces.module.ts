import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DatabaseModule } from '../database/database.module';
import { RetiredId } from './retired-id.entity';
import { RetiredIdsRepository } from './retired-ids.repository';
import { UnloggedChanges } from './unlogged-changes';
import { Workspace } from './workspace.entity';
import { WorkspacesRepository } from './workspaces.repository';
import { WriteQueue } from './write-queue';

@Module({
  imports: [TypeOrmModule.forFeature([Workspace, RetiredId]), DatabaseModule],
  providers: [WorkspacesRepository, RetiredIdsRepository, WriteQueue, UnloggedChanges],
  exports: [WorkspacesRepository, RetiredIdsRepository, WriteQueue, UnloggedChanges],
})
export class WorkspacesModule {}
