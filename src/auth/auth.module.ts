import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AuditModule } from '../audit/audit.module';
import { DatabaseModule } from '../database/database.module';
import { InstallationModule } from '../workspaces/installation/installation.module';
import { WorkspacesModule } from '../workspaces/workspaces.module';
import { AccessGuard } from './access.guard';
import { AdminTokenService } from './admin-token.service';
import { AuthService } from './auth.service';
import { CredentialLimitService } from './credential-limit.service';
import { InstallationTokensController } from './installation-tokens.controller';
import { LiveCredentialsRepository } from './live-credentials.repository';
import { AccessToken } from './oauth/access-token.entity';
import { AccessTokensRepository } from './oauth/access-tokens.repository';
import { OAuthClient } from './oauth/client.entity';
import { ClientsController } from './oauth/clients.controller';
import { ClientsRepository } from './oauth/clients.repository';
import { ClientsService } from './oauth/clients.service';
import { OAuthController } from './oauth/oauth.controller';
import { OAuthService } from './oauth/oauth.service';
import { RateLimitService } from './rate-limit.service';
import { SetupLinksController } from './setup-links.controller';
import { Token } from './token.entity';
import { TokensController } from './tokens.controller';
import { TokensRepository } from './tokens.repository';
import { TokensService } from './tokens.service';

@Module({
  imports: [
    TypeOrmModule.forFeature([Token, OAuthClient, AccessToken]),
    AuditModule,
    DatabaseModule,
    InstallationModule,
    WorkspacesModule,
  ],
  controllers: [
    TokensController,
    InstallationTokensController,
    SetupLinksController,
    ClientsController,
    OAuthController,
  ],
  providers: [
    ClientsService,
    ClientsRepository,
    AccessTokensRepository,
    OAuthService,
    AccessGuard,
    AdminTokenService,
    AuthService,
    CredentialLimitService,
    LiveCredentialsRepository,
    RateLimitService,
    TokensService,
    TokensRepository,
  ],
  exports: [AccessGuard, AdminTokenService, AuthService, LiveCredentialsRepository, TokensService],
})
export class AuthModule {}
