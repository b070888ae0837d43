import Sqlite from 'better-sqlite3';
import { parentPort, workerData } from 'node:worker_threads';
import { codeOf, Fault, messageOf } from '../../common/fault';
import { setUpConnection } from './connection';

export interface ScanRequest {
  readonly sql: string;
  readonly parameters: unknown[];
}

export type ScanAnswer =
  { rows: unknown[] } | { isTooLong: boolean; code: string; message: string };

// Unlike a read-only connection, this one can run a checkpoint.
const connection = new Sqlite(workerData as string, { fileMustExist: true });
connection.pragma('query_only = ON');
setUpConnection(connection);

function answer({ sql, parameters }: ScanRequest): ScanAnswer {
  try {
    return { rows: connection.prepare(sql).all(parameters) };
  } catch (error) {
    return { isTooLong: error instanceof Fault, code: codeOf(error), message: messageOf(error) };
  }
}

parentPort?.on('message', (request: ScanRequest) => {
  parentPort?.postMessage(answer(request));
});
