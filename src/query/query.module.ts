import { Module } from '@nestjs/common';
import { Finder } from './finder.service';
import { SelectBuilder } from './select.builder';
import { UnionFinder } from './union-finder.service';

@Module({ providers: [Finder, SelectBuilder, UnionFinder], exports: [Finder, UnionFinder] })
export class QueryModule {}
