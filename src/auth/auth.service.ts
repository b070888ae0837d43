import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { timingSafeEqual } from 'node:crypto';
import type { Party } from '../common/caller';
import type { Scope } from '../common/http/access';
import { TOKEN_PATTERN } from '../common/identifiers';
import { sha256 } from '../common/text';
import { Log } from '../config/log';
import { Settings } from '../config/settings';
import { InstallationRepository } from '../workspaces/installation/installation.repository';
import { UnloggedChanges } from '../workspaces/unlogged-changes';
import { INSTALLATION_ID, type Workspace } from '../workspaces/workspace.entity';
import { AccessTokensRepository, MAX_LEFT_MS } from './oauth/access-tokens.repository';
import { Token } from './token.entity';
import { TokensRepository } from './tokens.repository';

/** How long a look-up is trusted, counted from its start: the most that a revocation can lag. */
const TRUST_MS = 1000;
const LAST_USE_PRECISION_MS = 60_000;

export interface Credential {
  readonly actor: Party;
  readonly scope: Scope;
  /** Left out for a token that holds in every workspace. */
  readonly workspace?: {
    readonly id: number;
    readonly slug: string;
    readonly scimEnabled: boolean;
    readonly hasOwnSchema: boolean;
  };
  /** From this time on it is refused, as expired or revoked. */
  readonly endsAt: number;
}

const ADMIN: Credential = {
  actor: { type: 'admin', id: 'admin' },
  scope: 'admin',
  endsAt: Infinity,
};

/** Finds whose a token is. Only hashes are compared, so timing tells nothing about a token. */
@Injectable()
export class AuthService implements OnApplicationShutdown {
  private readonly adminHash?: string;
  private readonly lookups = new LRUCache<
    string,
    { until: number; result: Promise<Credential | undefined> }
  >({ max: 10_000 });
  private readonly usesBeingNoted = new Map<string, Promise<unknown>>();

  constructor(
    private readonly tokens: TokensRepository,
    private readonly accessTokens: AccessTokensRepository,
    private readonly installation: InstallationRepository,
    private readonly changes: UnloggedChanges,
    private readonly log: Log,
    settings: Settings,
  ) {
    this.adminHash = settings.adminToken && sha256(settings.adminToken);
  }

  async identify(token: string): Promise<Credential | undefined> {
    const hash = sha256(token);
    if (this.adminHash && isSameHash(hash, this.adminHash)) return ADMIN;
    const now = performance.now();
    const known = this.lookups.get(hash);
    if (known && now < known.until) return known.result;
    if (!TOKEN_PATTERN.test(token)) return undefined;

    const result = this.find(token, hash);
    this.lookups.set(hash, { until: now + TRUST_MS, result });
    let credential: Credential | undefined;
    try {
      return (credential = await result);
    } finally {
      // Guesses must not crowd valid tokens out, nor an outage outlast itself.
      if (!credential) this.lookups.delete(hash);
    }
  }

  /** Makes a change to a token or a workspace hold on this instance at once. */
  forget(): void {
    this.lookups.clear();
  }

  /** Waits until the uses seen so far are stored. */
  async settled(): Promise<void> {
    await Promise.all(this.usesBeingNoted.values());
  }

  onApplicationShutdown(): Promise<void> {
    return this.settled();
  }

  private find(token: string, hash: string): Promise<Credential | undefined> {
    if (token.startsWith('muster_admin_')) return this.findAdmin(hash);
    return token.startsWith('muster_access_') ? this.findAccessToken(hash) : this.findToken(hash);
  }

  private async findAccessToken(hash: string): Promise<Credential | undefined> {
    const row = await this.accessTokens.findByHash(hash);
    if (!row?.client?.workspace) return undefined;
    const expiry = Date.parse(row.expiresAt);
    return {
      actor: { type: 'client', id: row.clientId },
      scope: 'scim',
      workspace: summaryOf(row.client.workspace),
      endsAt: expiry - Date.now() <= MAX_LEFT_MS ? expiry : 0,
    };
  }

  private async findAdmin(hash: string): Promise<Credential | undefined> {
    const stored = this.adminHash
      ? undefined
      : await this.installation.get(null, 'admin_token_hash');
    return stored !== undefined && isSameHash(hash, stored) ? ADMIN : undefined;
  }

  private async findToken(hash: string): Promise<Credential | undefined> {
    const row = await this.tokens.findByHash(hash);
    if (!row?.workspace) return undefined;
    const expiry = row.expiresAt === null ? Infinity : Date.parse(row.expiresAt);
    const endsAt = row.revokedAt === null ? expiry : 0;
    if (Date.now() < endsAt && !isAboutNow(row.lastUsedAt)) this.noteUse(row);
    return {
      actor: { type: 'token', id: row.id },
      scope: row.scope,
      workspace: row.workspaceId === INSTALLATION_ID ? undefined : summaryOf(row.workspace),
      endsAt,
    };
  }

  /** Off the request's path: a token works whether or not its use can be stored. */
  private noteUse({ id, workspaceId, expiresAt, scope }: Token): void {
    if (this.usesBeingNoted.has(id)) return;
    const write = this.tokens
      .noteUse(id)
      .then(() => {
        if (expiresAt !== null && scope !== 'setup') this.changes.next(workspaceId);
      })
      .catch((error: unknown) => {
        this.log.warn({ error, tokenId: id }, "A token's last use could not be stored");
      })
      .finally(() => this.usesBeingNoted.delete(id));
    this.usesBeingNoted.set(id, write);
  }
}

/** A time far ahead was stored by a wrong clock, and is replaced like an old one. */
function isAboutNow(time: string | null): boolean {
  return time !== null && Math.abs(Date.parse(time) - Date.now()) <= LAST_USE_PRECISION_MS;
}

function summaryOf({
  id,
  slug,
  settings,
  schemaRevision,
  plan,
}: Workspace): Credential['workspace'] {
  return {
    id,
    slug,
    scimEnabled: settings.scimEnabled,
    hasOwnSchema: schemaRevision !== null || plan.types.length > 0,
  };
}

export function isSameHash(left: string, right: string): boolean {
  return left.length === right.length && timingSafeEqual(Buffer.from(left), Buffer.from(right));
}
