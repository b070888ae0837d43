import { Module } from '@nestjs/common';
import { WorkspacesModule } from '../../workspaces/workspaces.module';
import { AlertsModule } from '../alerts.module';
import { RequestLogModule } from '../request-log/request-log.module';
import { OpenLeaversService } from './open-leavers.service';
import { ProblemsController } from './problems.controller';
import { ProblemsService } from './problems.service';
import { SummaryService } from './summary.service';
import { WarningsService } from './warnings.service';

@Module({
  imports: [AlertsModule, RequestLogModule, WorkspacesModule],
  controllers: [ProblemsController],
  providers: [ProblemsService, OpenLeaversService, SummaryService, WarningsService],
})
export class ProblemsModule {}
