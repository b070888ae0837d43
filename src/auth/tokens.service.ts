import { Injectable } from '@nestjs/common';
import { AuditService } from '../audit/audit.service';
import type { Caller } from '../common/caller';
import { DAY_MS } from '../common/durations';
import { Fault } from '../common/fault';
import { type TokenScope } from '../common/http/access';
import { type List, type TextPageQueryDto, toList } from '../common/http/list.dto';
import { newId, newToken } from '../common/identifiers';
import { instantKey, timeFromNow } from '../common/instant';
import { quote, sha256 } from '../common/text';
import { PublicUrl } from '../config/public-url';
import type { WriteContext } from '../workspaces/write-context';
import { WriteQueue } from '../workspaces/write-queue';
import { AuthService } from './auth.service';
import { CredentialLimitService } from './credential-limit.service';
import type { Token } from './token.entity';
import type {
  CreateSetupLinkDto,
  CreateTokenDto,
  NewTokenDto,
  SetupLinkDto,
  TokenDto,
} from './tokens.dto';
import { TokensRepository } from './tokens.repository';

@Injectable()
export class TokensService {
  constructor(
    private readonly tokens: TokensRepository,
    private readonly limits: CredentialLimitService,
    private readonly writes: WriteQueue,
    private readonly audit: AuditService,
    private readonly auth: AuthService,
    private readonly publicUrl: PublicUrl,
  ) {}

  async createSetupLink(
    caller: Caller,
    { expiresInDays = 7 }: CreateSetupLinkDto,
  ): Promise<SetupLinkDto> {
    const expiresAt = timeFromNow(expiresInDays * DAY_MS);
    const { id, token } = await this.create(caller, {
      name: 'Set-up link',
      scope: 'setup',
      expiresAt,
    });
    // A browser sends the fragment to no server, so the token reaches no access log.
    return { id, url: `${this.publicUrl.base}/setup#${token}`, expiresAt };
  }

  async create(caller: Caller, request: CreateTokenDto): Promise<NewTokenDto> {
    requireWithinReach(caller, request.scope);
    return this.writes.submit(caller, (context) => this.createIn(context, request));
  }

  async createIn(
    context: WriteContext,
    { name, scope, expiresAt }: CreateTokenDto,
  ): Promise<NewTokenDto> {
    const expiry = expiryOf(expiresAt);
    await this.limits.requireRoom(context, scope === 'setup' ? 'setupLinks' : 'tokens');
    const token = newToken(scope);
    const row: Token = {
      id: newId('tok'),
      workspaceId: context.workspace.id,
      name,
      scope,
      // The token is too random to guess, so a slow hash would add nothing.
      hash: sha256(token),
      createdAt: context.now,
      expiresAt: expiry,
      lastUsedAt: null,
      revokedAt: null,
    };
    await this.tokens.insert(context, row);
    this.audit.record(
      context,
      'token.created',
      { type: 'token', id: row.id },
      { name, scope, expiresAt: expiry },
    );
    return { ...toDto(row), token };
  }

  async list(caller: Caller, { after = '', limit }: TextPageQueryDto): Promise<List<TokenDto>> {
    await this.auth.settled();
    const scope = reachOf(caller);
    const rows = await this.tokens.list(caller.workspaceId, after, limit + 1, scope && { scope });
    return toList(rows.map(toDto), limit, ({ id }) => id);
  }

  async revoke(caller: Caller, id: string): Promise<void> {
    await this.writes.submit(caller, async (context) => {
      const row = await this.tokens.findLive(context, id);
      if (!row) throw new Fault('not_found', `No token has the id ${quote(id)} in this workspace.`);
      requireWithinReach(caller, row.scope);
      await this.tokens.revoke(context, id);
      this.audit.record(
        context,
        'token.revoked',
        { type: 'token', id },
        { name: row.name, scope: row.scope },
      );
    });
    this.auth.forget();
  }
}

/** The one scope whose tokens the caller may manage, unless they may manage all. */
function reachOf({ scope }: Caller): TokenScope | undefined {
  return scope === 'setup' ? 'scim' : undefined;
}

function requireWithinReach(caller: Caller, scope: TokenScope): void {
  if (scope !== (reachOf(caller) ?? scope))
    throw new Fault('insufficient_scope', 'A set-up link manages tokens of scope scim only.');
}

/** In the form in which times are stored. */
export function expiryOf(expiresAt?: string | null): string | null {
  const expiry = expiresAt ? (instantKey(expiresAt)?.replace(/Z.*/, 'Z') ?? '') : null;
  if (expiry !== null && expiry <= timeFromNow())
    throw new Fault('invalid_value', 'expiresAt must be in the future.');
  return expiry;
}

function toDto({ id, name, scope, createdAt, expiresAt, lastUsedAt }: Token): TokenDto {
  return { id, name, scope, createdAt, expiresAt, lastUsedAt };
}
