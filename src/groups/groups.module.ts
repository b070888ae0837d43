import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { QueryModule } from '../query/query.module';
import { GroupsRepository } from './groups.repository';
import { GroupsService } from './groups.service';
import { MembershipsRepository } from './memberships.repository';
import { MembershipsService } from './memberships.service';

const providers = [GroupsRepository, GroupsService, MembershipsRepository, MembershipsService];

@Module({ imports: [AuditModule, QueryModule], providers, exports: providers })
export class GroupsModule {}
