#!/usr/bin/env node
import 'reflect-metadata';
import { createProgram } from './cli/program';
import { Fault } from './common/fault';

const program = createProgram();

program.parseAsync().catch((error: unknown) => {
  // Only the stack: a driver's error also holds the values of its statement.
  const message =
    error instanceof Fault ? error.message : String(error instanceof Error ? error.stack : error);
  process.stderr.write(
    program.opts().json ? `${JSON.stringify({ error: message })}\n` : `muster: ${message}\n`,
  );
  process.exitCode = 1;
});
