import { Module } from '@nestjs/common';
import { Finder } from './finder.service';
import { UnionFinder } from './union-finder.service';

@Module({ providers: [Finder, UnionFinder], exports: [Finder, UnionFinder] })
export class QueryModule {}
