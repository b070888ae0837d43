import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { Fault } from '../common/fault';
import { type Access, type Grant, RouteAccess } from '../common/http/access';
import { isScimUrl, requestOf } from '../common/http/request-state';
import { Settings } from '../config/settings';
import { INSTALLATION_ID } from '../workspaces/workspace.entity';
import { WorkspacesRepository } from '../workspaces/workspaces.repository';
import { isInNetworks } from './admin-networks';
import { AuthService, type Credential } from './auth.service';
import { RateLimitService } from './rate-limit.service';

/** Okta's templates send the token bare, and one that was pasted with its scheme has that twice. */
const BEARER = /^(?:Bearer +)*(\S+) *$/i;
const BASIC = /^Basic +(\S+) *$/i;

/** Guards every route. One that declares no access is closed to everyone. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly auth: AuthService,
    private readonly rateLimits: RateLimitService,
    private readonly workspaces: WorkspacesRepository,
    private readonly settings: Settings,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const access = this.reflector.get<Access | undefined>(RouteAccess, context.getHandler()) ?? [];
    if (access !== 'open') await this.admit(requestOf(context), access);
    return true;
  }

  /** Lets a request in if its token has one of the scopes, or throws. */
  async admit(request: FastifyRequest, access: readonly Grant[]): Promise<void> {
    const { actor, scope, workspace } = await this.authenticate(request);
    const { adminNetworks } = this.settings;
    // Before it is counted, so that a stolen token cannot use up its owner's rate.
    if (!workspace && adminNetworks && !isInNetworks(request.ip, adminNetworks))
      throw new Fault(
        'insufficient_scope',
        'This token works only from the addresses in MUSTER_ADMIN_NETWORKS.',
      );
    await this.rateLimits.countRequest(actor.id);
    if (!access.includes(scope) && (workspace || !access.includes(`installation:${scope}`))) {
      const wanted = access.map((grant) => grant.replace(':', '-wide ')).join(' or ');
      throw new Fault(
        'insufficient_scope',
        `This token's scope is ${scope}, and the route takes ${wanted || 'none'}.`,
      );
    }
    if (
      scope === 'scim' &&
      !workspace?.scimEnabled &&
      isScimUrl(request.routeOptions.url ?? request.url)
    )
      throw new Fault('scim_disabled', 'SCIM is switched off for this workspace.');

    const { state } = request;
    const { slug } = request.params as { slug?: string };
    if (!workspace) {
      state.workspaceId =
        slug === undefined ? INSTALLATION_ID : (await this.workspaces.getBySlug(slug)).id;
    } else if (slug !== undefined && slug !== workspace.slug) {
      // The same answer whether or not the other workspace exists.
      throw new Fault('insufficient_scope', 'This token is of another workspace.');
    }
    state.actor = actor;
    state.scope = scope;
    state.tokenWorkspace = workspace?.slug;
    state.hasOwnSchema = workspace?.hasOwnSchema;
  }

  /** For a request that has no route. If it has a provider's token, it belongs in that workspace's request log. */
  async noteMisdirected(request: FastifyRequest): Promise<void> {
    const token = tokenOf(request, true);
    const credential = token === undefined ? undefined : await this.auth.identify(token);
    if (credential?.scope !== 'scim') return;
    request.state.workspaceId = credential.workspace?.id;
    request.state.isMisdirected = true;
    await this.rateLimits.countRequest(credential.actor.id);
  }

  private async authenticate(request: FastifyRequest): Promise<Credential> {
    const token = tokenOf(request);
    if (token === undefined)
      throw new Fault(
        'unauthenticated',
        'Send the token in the header "Authorization: Bearer <token>".',
      );
    const credential = await this.auth.identify(token);
    // Also for a dead token, so that the workspace's request log shows why its sync fails.
    request.state.workspaceId = credential?.workspace?.id;
    if (credential && Date.now() < credential.endsAt) return credential;
    request.state.hasDeadToken = credential !== undefined;
    await this.rateLimits.countFailure(request.ip);
    throw new Fault(
      credential ? 'token_expired' : 'unauthenticated',
      `The token is ${credential ? 'expired or revoked' : 'not known'}. Ask for a new one.`,
    );
  }
}

/** Okta's Basic Auth mode sends any user name, and the token as the password. */
export function tokenOf(
  { headers: { authorization = '' }, url }: FastifyRequest,
  takesBasic = isScimUrl(url),
): string | undefined {
  const basic = takesBasic ? BASIC.exec(authorization)?.[1] : undefined;
  if (basic === undefined) return BEARER.exec(authorization)?.[1];
  const credentials = Buffer.from(basic, 'base64').toString();
  return credentials.slice(credentials.lastIndexOf(':') + 1).trim() || undefined;
}
