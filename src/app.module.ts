import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD } from '@nestjs/core';
import { AppEventsModule } from './admin/app-events/app-events.module';
import { ErasureModule } from './admin/erasure/erasure.module';
import { ExtensionsModule } from './admin/extensions/extensions.module';
import { SecretChangeModule } from './admin/secret/secret-change.module';
import { WorkspaceAdminModule } from './admin/workspaces/workspace-admin.module';
import { AlertsModule } from './alerts/alerts.module';
import { CheckWorker } from './alerts/checks/check.worker';
import { ProblemsModule } from './alerts/problems/problems.module';
import { RequestLogModule } from './alerts/request-log/request-log.module';
import { AuditModule } from './audit/audit.module';
import { AccessGuard } from './auth/access.guard';
import { AuthModule } from './auth/auth.module';
import { ConfigModule } from './config/config.module';
import { MetricsModule } from './config/metrics.module';
import { DataSourcesModule } from './data-sources.module';
import { LicensingModule } from './licensing/licensing.module';
import { ScimModule } from './scim/scim.module';
import { FaultFilter } from './server/fault.filter';
import { HealthModule } from './server/health/health.module';
import { InputGuard } from './server/input.guard';
import { MemoryBudget } from './server/memory/memory-budget.service';
import { PagesModule } from './server/pages/pages.module';
import { RequestHooks } from './server/request.hooks';
import { ShutdownService } from './server/shutdown.service';
import { AssignmentsModule } from './users/assignments/assignments.module';
import { RulesWorker } from './users/assignments/rules.worker';
import { UsersModule } from './users/users.module';
import { WebhooksModule } from './webhooks/webhooks.module';
import { WorkspacesModule } from './workspaces/workspaces.module';

@Module({
  imports: [
    ConfigModule,
    DataSourcesModule,
    ScimModule,
    UsersModule,
    LicensingModule,
    AuditModule,
    AppEventsModule,
    AssignmentsModule,
    ExtensionsModule,
    WorkspaceAdminModule,
    AuthModule,
    ErasureModule,
    WebhooksModule,
    RequestLogModule,
    HealthModule,
    MetricsModule,
    SecretChangeModule,
    AlertsModule,
    ProblemsModule,
    PagesModule,
    WorkspacesModule,
  ],
  providers: [
    { provide: APP_GUARD, useExisting: AccessGuard },
    { provide: APP_GUARD, useClass: InputGuard },
    { provide: APP_FILTER, useClass: FaultFilter },
    MemoryBudget,
    RequestHooks,
    ShutdownService,
    // Here and not in their own modules, which commands load too.
    RulesWorker,
    CheckWorker,
  ],
})
export class AppModule {}
