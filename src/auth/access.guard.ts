import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Fault } from '../common/fault';
import { Database } from '../database/database';
import { workspaceBySlug } from '../database/workspace.queries';
import { type Access, isScimUrl } from '../http/exchange';
import { Authenticator, type Credential } from './authenticator.service';
import { Throttle } from './throttle.service';

const BEARER = /^Bearer +(\S+) *$/i;

/**
 * Lets a request in, or throws. It runs as Fastify's first hook rather than as a Nest guard, so
 * that no body is read for a stranger and no route, however it was added, can escape it.
 */
@Injectable()
export class AccessGuard {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly throttle: Throttle,
    private readonly database: Database,
  ) {}

  async admit(request: FastifyRequest): Promise<void> {
    const access = accessOf(request);
    if (access === 'open') return;
    const credential = await this.authenticate(request);
    const { actor, scope, workspace } = credential;
    await this.throttle.countRequest(actor.id);

    if (!access.includes(scope)) {
      throw new Fault(
        'forbidden',
        `This token's scope is ${scope}, and the route takes ${access.join(' or ') || 'none'}.`,
      );
    }
    if (scope === 'scim' && !workspace?.scimEnabled)
      throw new Fault('forbidden', 'SCIM is switched off for this workspace.');
    const { slug } = request.params as { slug?: string };
    if (slug !== undefined && scope === 'admin') {
      request.exchange.workspaceId = (await workspaceBySlug(this.database, slug)).id;
    } else if (slug !== undefined && slug !== workspace?.slug) {
      // The same answer whether or not the other workspace exists.
      throw new Fault('forbidden', 'This token is of another workspace.');
    }
    request.exchange.actor = actor;
  }

  private async authenticate(request: FastifyRequest): Promise<Credential> {
    const token = BEARER.exec(request.headers.authorization ?? '')?.[1];
    if (token === undefined)
      throw new Fault(
        'unauthenticated',
        'Send the token in the header "Authorization: Bearer <token>".',
      );
    const credential = await this.authenticator.identify(token);
    // Also for a dead token, so that the workspace's request log shows why its sync fails.
    request.exchange.workspaceId = credential?.workspace?.id;
    if (credential && Date.now() < credential.endsAt) return credential;
    await this.throttle.countFailure(request.ip);
    throw new Fault(
      'unauthenticated',
      `The token is ${credential ? 'expired or revoked' : 'not known'}. Ask for a new one.`,
    );
  }
}

/** A route that declares nothing is closed to everyone. */
function accessOf(request: FastifyRequest): Access {
  if (!request.is404) return request.routeOptions.config.access ?? [];
  return isScimUrl(request.url) ? ['scim'] : 'open';
}
