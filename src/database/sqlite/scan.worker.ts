import Sqlite from 'better-sqlite3';
import { parentPort, workerData } from 'node:worker_threads';
import { Fault, type FaultKind, messageOf } from '../../common/fault';
import type { Params } from '../engine';
import { SqliteConnection } from './sqlite.connection';

export interface ScanRequest {
  readonly sql: string;
  readonly params: Params;
}

export type ScanAnswer = { rows: unknown[] } | { kind: FaultKind; message: string };

const connection = new SqliteConnection(new Sqlite(workerData as string, { readonly: true }));

async function answer({ sql, params }: ScanRequest): Promise<ScanAnswer> {
  try {
    return { rows: await connection.all(sql, params) };
  } catch (error) {
    return { kind: error instanceof Fault ? error.kind : 'internal', message: messageOf(error) };
  }
}

parentPort?.on('message', (request: ScanRequest) => {
  void answer(request).then((result) => parentPort?.postMessage(result));
});
