import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { DatabaseModule } from '../database/database.module';
import { AccessGuard } from './access.guard';
import { AdminTokenService } from './admin-token.service';
import { Authenticator } from './authenticator.service';
import { Throttle } from './throttle.service';
import { TokensController } from './tokens.controller';
import { TokensService } from './tokens.service';

@Module({
  imports: [AuditModule, DatabaseModule],
  controllers: [TokensController],
  providers: [AccessGuard, AdminTokenService, Authenticator, Throttle, TokensService],
  exports: [AccessGuard, AdminTokenService, Authenticator, TokensService],
})
export class AuthModule {}
