import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AuditEvent } from '../audit/audit-event.entity';
import { AuditModule } from '../audit/audit.module';
import { AuthModule } from '../auth/auth.module';
import { MetricsModule } from '../config/metrics.module';
import { DatabaseModule } from '../database/database.module';
import { RulesModule } from '../rules/rules.module';
import { GroupsModule } from '../users/groups/groups.module';
import { UsersRepositoryModule } from '../users/users-repository.module';
import { WebhooksRepositoryModule } from '../webhooks/webhooks-repository.module';
import { InstallationModule } from '../workspaces/installation/installation.module';
import { WorkspacesModule } from '../workspaces/workspaces.module';
import { AlertChangesService } from './alert-changes.service';
import { AlertErasureService } from './alert-erasure.service';
import type { AlertRule } from './alert-rule';
import { AlertRules } from './alert-rule';
import { Alert } from './alert.entity';
import { AlertPresenter } from './alert.presenter';
import { AlertsController } from './alerts.controller';
import { AlertsMetrics } from './alerts.metrics';
import { AlertsRepository } from './alerts.repository';
import { AlertsService } from './alerts.service';
import { ChangesRepository } from './checks/changes.repository';
import { CheckReader } from './checks/check.reader';
import { CheckService } from './checks/check.service';
import { DismissalWatcher } from './checks/dismissal.watcher';
import { Watch } from './checks/watch.entity';
import { WatchesRepository } from './checks/watches.repository';
import { Evidence } from './evidence/evidence.entity';
import { EvidenceRepository } from './evidence/evidence.repository';
import { EvidenceService } from './evidence/evidence.service';
import { LeaversFinder } from './evidence/leavers.finder';
import { RemovalsRepository } from './evidence/removals.repository';
import { RemovalsService } from './evidence/removals.service';
import { TwinsRepository } from './evidence/twins.repository';
import { TwinsService } from './evidence/twins.service';
import { FailureDrafter } from './failures/failure.drafter';
import { Failure } from './failures/failure.entity';
import { FailuresRepository } from './failures/failures.repository';
import { FailuresService } from './failures/failures.service';
import { OpenFailuresService } from './failures/open-failures.service';
import { OutcomeTracker } from './failures/outcome.tracker';
import { FleetService } from './fleet/fleet.service';
import { InstallationAlertsController } from './installation-alerts.controller';
import { CredentialExpiringRule } from './kinds/credential-expiring.rule';
import { DeliveryFailingRule } from './kinds/delivery-failing.rule';
import { LeaverHasAccessRule } from './kinds/leaver-has-access.rule';
import { MassRemovalRule } from './kinds/mass-removal.rule';
import { NoCredentialRule } from './kinds/no-credential.rule';
import { OwnerInactiveRule } from './kinds/owner-inactive.rule';
import { PossibleDuplicateRule } from './kinds/possible-duplicate.rule';
import { RuleBrokenRule } from './kinds/rule-broken.rule';
import { SeatsFullRule } from './kinds/seats-full.rule';
import { SyncFailingRule } from './kinds/sync-failing.rule';
import { SyncSilentRule } from './kinds/sync-silent.rule';
import { WritesMissedRule } from './kinds/writes-missed.rule';
import { NamesRepository } from './names.repository';
import { RequestLogModule } from './request-log/request-log.module';

/** The leavers come first, because their rule reads what the rule for duplicates has stored so far. */
const RULES = [
  LeaverHasAccessRule,
  WritesMissedRule,
  NoCredentialRule,
  MassRemovalRule,
  DeliveryFailingRule,
  SyncFailingRule,
  SyncSilentRule,
  CredentialExpiringRule,
  PossibleDuplicateRule,
  SeatsFullRule,
  OwnerInactiveRule,
  RuleBrokenRule,
];

const SHARED = [
  AlertErasureService,
  ChangesRepository,
  CheckService,
  EvidenceRepository,
  FailuresRepository,
  NamesRepository,
  OutcomeTracker,
  WatchesRepository,
];

@Module({
  imports: [
    TypeOrmModule.forFeature([Alert, AuditEvent, Evidence, Failure, Watch]),
    AuditModule,
    AuthModule,
    DatabaseModule,
    GroupsModule,
    InstallationModule,
    MetricsModule,
    RequestLogModule,
    RulesModule,
    UsersRepositoryModule,
    WebhooksRepositoryModule,
    WorkspacesModule,
  ],
  controllers: [AlertsController, InstallationAlertsController],
  providers: [
    ...RULES,
    {
      provide: AlertRules,
      inject: RULES,
      useFactory: (...rules: AlertRule[]) => new AlertRules(rules),
    },
    ...SHARED,
    AlertChangesService,
    AlertPresenter,
    AlertsMetrics,
    AlertsRepository,
    AlertsService,
    CheckReader,
    DismissalWatcher,
    EvidenceService,
    FailureDrafter,
    FailuresService,
    FleetService,
    LeaversFinder,
    OpenFailuresService,
    RemovalsRepository,
    RemovalsService,
    TwinsRepository,
    TwinsService,
  ],
  exports: SHARED,
})
export class AlertsModule {}
