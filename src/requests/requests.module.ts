import { Module } from '@nestjs/common';
import { OperationsModule } from '../operations/operations.module';
import { UsersModule } from '../users/users.module';
import { RequestRecorder } from './request-recorder.service';
import { RequestsController } from './requests.controller';
import { RequestsService } from './requests.service';

@Module({
  imports: [OperationsModule, UsersModule],
  controllers: [RequestsController],
  providers: [RequestRecorder, RequestsService],
  exports: [RequestRecorder, RequestsService],
})
export class RequestsModule {}
