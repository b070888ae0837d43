import { Injectable } from '@nestjs/common';
import { unescape } from 'node:querystring';
import { Fault, TemporaryFault } from '../../common/fault';
import { newToken } from '../../common/identifiers';
import { timeFromNow } from '../../common/instant';
import { formatCount, LIMITS } from '../../common/limits';
import { sha256 } from '../../common/text';
import { PublicUrl } from '../../config/public-url';
import { TransactionService } from '../../database/transaction.service';
import { UnloggedChanges } from '../../workspaces/unlogged-changes';
import { isSameHash } from '../auth.service';
import { RateLimitService } from '../rate-limit.service';
import { AccessTokensRepository } from './access-tokens.repository';
import type { OAuthClient } from './client.entity';
import { ClientsRepository } from './clients.repository';
import {
  type AccessTokenDto,
  type AuthorizationServerDto,
  GRANT_TYPE,
  type TokenRequestDto,
} from './oauth.dto';

const LIFETIME_SECONDS = 3600;

/** The client credentials grant of RFC 6749 §4.4. */
@Injectable()
export class OAuthService {
  constructor(
    private readonly clients: ClientsRepository,
    private readonly accessTokens: AccessTokensRepository,
    private readonly transactions: TransactionService,
    private readonly rateLimits: RateLimitService,
    private readonly changes: UnloggedChanges,
    private readonly publicUrl: PublicUrl,
  ) {}

  metadata(): AuthorizationServerDto {
    return {
      issuer: this.publicUrl.base,
      token_endpoint: `${this.publicUrl.base}/oauth/token`,
      token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post'],
      grant_types_supported: [GRANT_TYPE],
      response_types_supported: [],
      scopes_supported: ['scim'],
    };
  }

  /** RFC 8414 §3.1 puts the issuer's path after the well-known one, and not before it. */
  metadataAt(path: string): AuthorizationServerDto {
    const issuerPath = unescape(new URL(this.publicUrl.base).pathname);
    if (![issuerPath, `${issuerPath}/`].includes(`/${path}`))
      throw new Fault(
        'not_found',
        'No issuer has this path. It must be that of MUSTER_PUBLIC_URL.',
      );
    return this.metadata();
  }

  /** `onKnown` is told whose request it is, also if that is then refused. */
  async issue(
    { client_id = '', client_secret = '', scope = 'scim' }: TokenRequestDto,
    address: string,
    onKnown: (client: OAuthClient) => void,
  ): Promise<AccessTokenDto> {
    const client = await this.clients.findById(client_id);
    const seconds = client ? lifetimeFor(client) : 0;
    if (!client || seconds <= 0 || !isSameHash(client.secretHash, sha256(client_secret))) {
      // First, so that a flood of guesses does not push a workspace's own failures out of its log.
      await this.rateLimits.countFailure(address);
      if (client) onKnown(client);
      throw invalidClient();
    }
    onKnown(client);
    await this.rateLimits.countRequest(client.id);
    await this.requireRoom(client.workspaceId);
    const token = await this.createToken(client.id, seconds);
    if (client.expiresAt !== null) this.changes.next(client.workspaceId);
    return {
      access_token: token,
      token_type: 'Bearer',
      expires_in: seconds,
      scope: scope === 'scim' ? undefined : 'scim',
    };
  }

  /** It takes no lock, so requests that arrive together may pass the limit by a few. */
  private async requireRoom(workspaceId: number): Promise<void> {
    const { count, firstExpiry } = await this.accessTokens.live(workspaceId);
    if (firstExpiry === null || count < LIMITS.accessTokens) return;
    throw new TemporaryFault(
      'rate_limited',
      `The limit of ${formatCount(LIMITS.accessTokens)} live access tokens is reached. Use each token until it expires.`,
      Math.max(1, secondsUntil(firstExpiry) + 1),
    );
  }

  private async createToken(clientId: string, seconds: number): Promise<string> {
    const token = newToken('access');
    const row = { hash: sha256(token), clientId, expiresAt: timeFromNow(seconds * 1000) };
    await this.transactions.run(async (manager) => {
      if (!(await this.clients.noteUse(manager, clientId))) throw invalidClient();
      await this.accessTokens.add(manager, row);
    });
    return token;
  }
}

/** In seconds. No token outlives its client. */
function lifetimeFor({ revokedAt, expiresAt }: OAuthClient): number {
  if (revokedAt !== null) return 0;
  return Math.min(expiresAt === null ? Infinity : secondsUntil(expiresAt), LIFETIME_SECONDS);
}

function secondsUntil(time: string): number {
  return Math.floor((Date.parse(time) - Date.now()) / 1000);
}

function invalidClient(): Fault {
  return new Fault(
    'unauthenticated',
    'The client is unknown, expired or deleted, or its secret is wrong.',
  );
}
