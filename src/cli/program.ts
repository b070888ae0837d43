import { Command } from 'commander';
import { VERSION } from '../common/version';
import { addAlertsCommand } from './alerts.command';
import { addAuditCommands } from './audit.command';
import { addDemoCommand } from './demo/demo.command';
import { addImportCommand } from './import.command';
import { addServeCommands } from './serve.command';
import { addStorageCommands } from './storage.command';
import { addTokenCommands } from './token.command';
import { addWorkspaceCommands } from './workspace.command';

export function createProgram(): Command {
  const program = new Command('muster')
    .description('SCIM 2.0 provisioning with exact licence seats and a tamper-evident audit log.')
    .version(VERSION)
    .option('--json', 'print the result as JSON')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('(add --help for usage)')
    .addHelpText(
      'after',
      '\nSettings come from the environment: DATABASE_URL, MUSTER_DATA_DIR, HOST, PORT and others.',
    );
  for (const add of [
    addServeCommands,
    addDemoCommand,
    addWorkspaceCommands,
    addTokenCommands,
    addImportCommand,
    addAlertsCommand,
    addAuditCommands,
    addStorageCommands,
  ])
    add(program);
  return program;
}
