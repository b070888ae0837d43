#!/usr/bin/env node
import 'reflect-metadata';
import { setFlagsFromString } from 'node:v8';
import { createProgram } from './cli/program';
import { printFailure } from './cli/terminal';
import { translateDatabaseError } from './database/database.errors';

// On a machine with much memory V8 lets garbage grow to three times the live heap before it collects.
setFlagsFromString('--heap-growing-percent=25');
// A page's rows outlive a collection or two. V8 would then make all later ones among the old objects,
// where they are costly to collect.
setFlagsFromString('--no-allocation-site-pretenuring');

const program = createProgram();

program.parseAsync().catch((failure: unknown) => {
  printFailure(program, translateDatabaseError(failure));
  process.exitCode = 1;
});
