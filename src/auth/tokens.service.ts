import { Injectable } from '@nestjs/common';
import { AuditLog } from '../audit/audit-log.service';
import { Fault } from '../common/fault';
import { idOrNone, newId, newToken } from '../common/identifiers';
import { instantKey } from '../common/instant';
import { quote, sha256 } from '../common/text';
import { Database } from '../database/database';
import { TokenRow } from '../database/entities/token.entity';
import type { Caller, WriteContext } from '../database/write-context';
import { WriteQueue } from '../database/write-queue';
import { type List, type TextPageQueryDto, toList } from '../http/list.dto';
import { Authenticator } from './authenticator.service';
import type { CreateTokenDto, NewTokenDto, TokenDto } from './tokens.dto';

@Injectable()
export class TokensService {
  constructor(
    private readonly database: Database,
    private readonly writes: WriteQueue,
    private readonly audit: AuditLog,
    private readonly authenticator: Authenticator,
  ) {}

  create(caller: Caller, request: CreateTokenDto): Promise<NewTokenDto> {
    return this.writes.submit(caller, (context) => this.createIn(context, request));
  }

  createIn(context: WriteContext, { name, scope, expiresAt }: CreateTokenDto): NewTokenDto {
    const expiry = expiresAt ? (instantKey(expiresAt)?.replace(/Z.*/, 'Z') ?? '') : null;
    if (expiry !== null && expiry <= context.now)
      throw new Fault('invalid', 'expiresAt must be in the future.');
    const token = newToken(scope);
    const row: TokenRow = {
      id: newId('tok'),
      workspace_id: context.workspace.id,
      name,
      scope,
      // The token is too random to guess, so a slow hash would add nothing.
      hash: sha256(token),
      created_at: context.now,
      expires_at: expiry,
      last_used_at: null,
      revoked_at: null,
    };
    context.tx.insert(TokenRow, [row]);
    this.audit.record(
      context,
      'token.created',
      { type: 'token', id: row.id },
      { name, scope, expiresAt: expiry },
    );
    return { ...toDto(row), token };
  }

  async list(
    workspaceId: number,
    { after = '', limit }: TextPageQueryDto,
  ): Promise<List<TokenDto>> {
    await this.authenticator.settled();
    const rows = await this.database.all<TokenRow>(
      `SELECT * FROM tokens WHERE workspace_id = :workspaceId AND id > :after AND revoked_at IS NULL
       ORDER BY id LIMIT :limit`,
      { workspaceId, after, limit: limit + 1 },
    );
    return toList(rows.map(toDto), limit, ({ id }) => id);
  }

  async revoke(caller: Caller, id: string): Promise<void> {
    await this.writes.submit(caller, async (context) => {
      const [row] = await context.tx.returning<TokenRow>(
        `UPDATE tokens SET revoked_at = :now
         WHERE id = :id AND workspace_id = :workspace AND revoked_at IS NULL RETURNING name, scope`,
        { id: idOrNone(id), workspace: context.workspace.id, now: context.now },
      );
      if (!row) throw new Fault('not-found', `No token has the id ${quote(id)} in this workspace.`);
      this.audit.record(
        context,
        'token.revoked',
        { type: 'token', id },
        { name: row.name, scope: row.scope },
      );
    });
    this.authenticator.forget();
  }
}

function toDto(row: TokenRow): TokenDto {
  const { id, name, scope } = row;
  return {
    id,
    name,
    scope,
    createdAt: row.created_at,
    expiresAt: row.expires_at,
    lastUsedAt: row.last_used_at,
  };
}
