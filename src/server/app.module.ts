import { type DynamicModule, Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { AuthModule } from '../auth/auth.module';
import { Keyring } from '../config/keyring';
import { Log } from '../config/log';
import { PublicUrl } from '../config/public-url';
import { Settings } from '../config/settings';
import { Database } from '../database/database';
import { ErasureModule } from '../erasure/erasure.module';
import { LicensingModule } from '../licensing/licensing.module';
import { OperationsModule } from '../operations/operations.module';
import { RequestsModule } from '../requests/requests.module';
import { ScimModule } from '../scim/scim.module';
import { WebhooksModule } from '../webhooks/webhooks.module';
import { WorkspacesModule } from '../workspaces/workspaces.module';
import { FaultFilter } from './fault.filter';
import { RequestHooks } from './request.hooks';
import type { Runtime } from './runtime';

@Module({
  imports: [
    ScimModule,
    WorkspacesModule,
    AuthModule,
    LicensingModule,
    AuditModule,
    ErasureModule,
    WebhooksModule,
    RequestsModule,
    OperationsModule,
  ],
  providers: [FaultFilter, RequestHooks],
})
export class AppModule {
  /** `runtime` is not called if the application is only described, as for the OpenAPI document. */
  static with(runtime: () => Runtime): DynamicModule {
    const providers = [
      { provide: Settings, useFactory: () => runtime().settings },
      { provide: Log, useFactory: () => runtime().log },
      { provide: Database, useFactory: () => runtime().database },
      { provide: Keyring, useFactory: () => runtime().keyring },
      PublicUrl,
    ];
    return { module: AppModule, global: true, providers, exports: providers };
  }
}
