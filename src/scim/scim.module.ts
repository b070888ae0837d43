import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { DatabaseModule } from '../database/database.module';
import { GroupsModule } from '../groups/groups.module';
import { QueryModule } from '../query/query.module';
import { UsersModule } from '../users/users.module';
import { BulkController } from './bulk/bulk.controller';
import { BulkExecutor } from './bulk/bulk.executor';
import { BulkService } from './bulk/bulk.service';
import { DiscoveryController } from './discovery/discovery.controller';
import { DiscoveryService } from './discovery/discovery.service';
import { Locations } from './output/locations';
import { UserPresenter } from './output/user.presenter';
import { DeactivationWatch } from './resources/deactivation.watch';
import { GroupsController } from './resources/groups.controller';
import { GroupsEndpoint } from './resources/groups.endpoint';
import { ResourceAnswers } from './resources/resource.answers';
import { UsersController } from './resources/users.controller';
import { UsersEndpoint } from './resources/users.endpoint';
import { SearchController } from './search/search.controller';
import { SearchService } from './search/search.service';

@Module({
  imports: [AuditModule, DatabaseModule, GroupsModule, QueryModule, UsersModule],
  controllers: [
    UsersController,
    GroupsController,
    SearchController,
    BulkController,
    DiscoveryController,
  ],
  providers: [
    UsersEndpoint,
    GroupsEndpoint,
    ResourceAnswers,
    SearchService,
    BulkService,
    BulkExecutor,
    DiscoveryService,
    DeactivationWatch,
    Locations,
    UserPresenter,
  ],
  exports: [DeactivationWatch],
})
export class ScimModule {}
