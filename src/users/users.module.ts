import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { GroupsModule } from '../groups/groups.module';
import { LicensingModule } from '../licensing/licensing.module';
import { QueryModule } from '../query/query.module';
import { UsersReader } from './users.reader';
import { UsersService } from './users.service';
import { UsersWriter } from './users.writer';
import { VacanciesRepository } from './vacancies.repository';

@Module({
  imports: [AuditModule, GroupsModule, LicensingModule, QueryModule],
  providers: [UsersReader, UsersWriter, VacanciesRepository, UsersService],
  exports: [UsersReader, UsersService],
})
export class UsersModule {}
