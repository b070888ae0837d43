import { Injectable } from '@nestjs/common';
import { AdminTokenService } from '../auth/admin-token.service';
import { TokensService } from '../auth/tokens.service';
import { Database } from '../database/database';
import { localOrigin } from '../database/write-context';
import { WriteQueue } from '../database/write-queue';
import { WorkspacesService } from './workspaces.service';

export interface FirstTokens {
  readonly adminToken: string;
  /** Of the workspace `default`, which is made only if there is no other. */
  readonly scimToken?: string;
}

@Injectable()
export class FirstStart {
  constructor(
    private readonly database: Database,
    private readonly writes: WriteQueue,
    private readonly adminToken: AdminTokenService,
    private readonly workspaces: WorkspacesService,
    private readonly tokens: TokensService,
  ) {}

  /** Makes a new installation usable. It returns tokens once, to one of the instances that start. */
  setUp(): Promise<FirstTokens | undefined> {
    return this.database.transaction(async (tx) => {
      const origin = localOrigin('system');
      const adminToken = await this.adminToken.claim(tx, origin);
      if (adminToken === undefined) return undefined;
      if ((await tx.all('SELECT id FROM workspaces LIMIT 1')).length > 0) return { adminToken };

      const { id } = await this.workspaces.createIn(tx, origin, {
        slug: 'default',
        name: 'Default',
      });
      const { token } = await this.writes.within(tx, { ...origin, workspaceId: id }, (context) =>
        this.tokens.createIn(context, { name: 'First start', scope: 'scim' }),
      );
      return { adminToken, scimToken: token };
    });
  }
}
