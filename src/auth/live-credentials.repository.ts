import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, IsNull, MoreThan, Not } from 'typeorm';
import type { TokenScope } from '../common/http/access';
import { timeFromNow } from '../common/instant';
import type { WriteContext } from '../workspaces/write-context';
import { OAuthClient } from './oauth/client.entity';
import { Token } from './token.entity';

export type CredentialKind = 'tokens' | 'setupLinks' | 'oauthClients';

export interface LiveCredential extends Pick<Token, 'id' | 'expiresAt' | 'lastUsedAt'> {
  readonly type: 'token' | 'client';
  readonly scope: TokenScope;
}

/** Finds and counts the credentials of a workspace that are neither revoked nor expired. */
@Injectable()
export class LiveCredentialsRepository {
  /** Tokens and OAuth clients, without set-up links. */
  async findAll({ manager, workspace }: WriteContext): Promise<LiveCredential[]> {
    const live = [IsNull(), MoreThan(timeFromNow())].map((expiresAt) => ({
      workspaceId: workspace.id,
      revokedAt: IsNull(),
      expiresAt,
    }));
    const select = { id: true, expiresAt: true, lastUsedAt: true };
    const tokens = await manager.find(Token, {
      select: { ...select, scope: true },
      where: live.map((where) => ({ ...where, scope: Not<TokenScope>('setup') })),
    });
    const clients = await manager.find(OAuthClient, { select, where: live });
    return [
      ...tokens.map((token) => ({ ...token, type: 'token' as const })),
      ...clients.map((client) => ({ ...client, type: 'client' as const, scope: 'scim' as const })),
    ];
  }

  async count({ manager, workspace }: WriteContext, kind: CredentialKind): Promise<number> {
    const entity = kind === 'oauthClients' ? OAuthClient : Token;
    const where: FindOptionsWhere<Token> = {
      workspaceId: workspace.id,
      revokedAt: IsNull(),
      ...(entity === Token && { scope: kind === 'setupLinks' ? 'setup' : Not('setup') }),
    };
    // Each of the two is one range of the index, so expired rows are not read.
    const lasting = await manager.countBy(entity, { ...where, expiresAt: IsNull() });
    const expiring = await manager.countBy(entity, {
      ...where,
      expiresAt: MoreThan(timeFromNow()),
    });
    return lasting + expiring;
  }
}
