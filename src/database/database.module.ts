import { Module } from '@nestjs/common';
import { WriteQueue } from './write-queue';

/** `Database` itself is opened and migrated before Nest starts, and provided by `AppModule`. */
@Module({ providers: [WriteQueue], exports: [WriteQueue] })
export class DatabaseModule {}
