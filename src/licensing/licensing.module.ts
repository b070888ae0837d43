import { Module } from '@nestjs/common';
import { LicensingService } from './licensing.service';
import { SeatsController } from './seats.controller';

@Module({
  controllers: [SeatsController],
  providers: [LicensingService],
  exports: [LicensingService],
})
export class LicensingModule {}
