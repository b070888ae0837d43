import { Injectable } from '@nestjs/common';
import { AuditLog } from '../audit/audit-log.service';
import { Fault } from '../common/fault';
import { newToken } from '../common/identifiers';
import { sha256 } from '../common/text';
import { Settings } from '../config/settings';
import { Database } from '../database/database';
import { claimFact, writeFact } from '../database/installation';
import type { Transaction } from '../database/transaction';
import type { Origin } from '../database/write-context';
import { WriteQueue } from '../database/write-queue';

/** The generated admin token, which is in force while `MUSTER_ADMIN_TOKEN` is unset. */
@Injectable()
export class AdminTokenService {
  constructor(
    private readonly database: Database,
    private readonly writes: WriteQueue,
    private readonly audit: AuditLog,
    private readonly settings: Settings,
  ) {}

  /** Returns a new token if the installation needs one and has none yet. */
  async claim(tx: Transaction, origin: Origin): Promise<string | undefined> {
    if (this.settings.adminToken !== undefined) return undefined;
    const token = newToken('admin');
    if (!(await claimFact(tx, 'admin_token_hash', sha256(token)))) return undefined;
    await this.announce(tx, origin);
    return token;
  }

  async reset(origin: Origin): Promise<string> {
    if (this.settings.adminToken !== undefined) {
      throw new Fault(
        'conflict',
        'MUSTER_ADMIN_TOKEN is set, and overrides a generated token. Change the variable instead.',
      );
    }
    const token = newToken('admin');
    await this.database.transaction(async (tx) => {
      await writeFact(tx, 'admin_token_hash', sha256(token));
      await this.announce(tx, origin);
    });
    return token;
  }

  /** The admin token opens every workspace, so every workspace's log tells of a new one. */
  private async announce(tx: Transaction, origin: Origin): Promise<void> {
    for (const { id } of await tx.all<{ id: number }>('SELECT id FROM workspaces ORDER BY id')) {
      await this.writes.within(tx, { ...origin, workspaceId: id }, (context) => {
        this.audit.record(context, 'token.admin_reset', { type: 'token', id: 'admin' }, {});
      });
    }
  }
}
