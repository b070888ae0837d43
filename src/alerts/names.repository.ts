import { Injectable, Type } from '@nestjs/common';
import { InjectEntityManager } from '@nestjs/typeorm';
import { EntityManager, In } from 'typeorm';
import { OAuthClient } from '../auth/oauth/client.entity';
import { Token } from '../auth/token.entity';
import type { Party } from '../common/caller';
import { chunks, groupBy, unique } from '../common/collections';
import { textOf } from '../common/json';
import { pace } from '../common/work';
import { Dialect } from '../database/dialect';
import { Rule } from '../rules/rule.entity';
import { GROUP_IDS, IdFormat, USER_IDS } from '../schema/ids';
import { Group } from '../users/groups/group.entity';
import { User } from '../users/user.entity';
import { Webhook } from '../webhooks/webhook.entity';
import { committed } from '../workspaces/read-context';
import { ChangesRepository } from './checks/changes.repository';

/** An event can be large, so few are loaded at once. */
const EVENTS_AT_ONCE = 50;

export interface Names {
  get(party: Party): string | undefined;
}

type Lookup = (
  workspaceId: number,
  ids: string[],
) => Promise<[id: string, name: string | undefined][]>;

/** Finds what the things that alerts refer to by id are called. */
@Injectable()
export class NamesRepository {
  private readonly lookups: Partial<Record<string, Lookup>> = {
    user: (workspaceId, ids) => this.ofUsers(workspaceId, ids),
    group: (workspaceId, ids) => this.ofNumbered(Group, 'displayName', GROUP_IDS, workspaceId, ids),
    token: (workspaceId, ids) => this.ofCredentials(Token, workspaceId, ids),
    client: (workspaceId, ids) => this.ofCredentials(OAuthClient, workspaceId, ids),
    // Only the origin, because a receiver's path is often a secret.
    webhook: async (workspaceId) =>
      (await this.manager.findBy(Webhook, { workspaceId })).map(({ id, url }) => [
        id,
        new URL(url).origin,
      ]),
    rule: async (workspaceId) =>
      (await this.manager.findBy(Rule, { workspaceId })).map(({ position, name }) => [
        String(position + 1),
        name,
      ]),
  };

  constructor(
    @InjectEntityManager() private readonly manager: EntityManager,
    private readonly changes: ChangesRepository,
    private readonly dialect: Dialect,
  ) {}

  async of(workspaceId: number, parties: readonly Party[]): Promise<Names> {
    const byType = new Map<string, Map<string, string | undefined>>();
    for (const [type, some] of groupBy(parties, (party) => party.type))
      byType.set(
        type,
        new Map(await this.lookups[type]?.(workspaceId, unique(some.map(({ id }) => id)))),
      );
    return { get: ({ type, id }) => byType.get(type)?.get(id) };
  }

  /** A deleted user's name is in the log, until it is erased. */
  private async ofUsers(workspaceId: number, ids: string[]): ReturnType<Lookup> {
    const names = await this.ofNumbered(User, 'userName', USER_IDS, workspaceId, ids);
    const present = new Set(names.map(([id]) => id));
    for (const some of chunks(
      ids.filter((id) => !present.has(id)),
      EVENTS_AT_ONCE,
    )) {
      const seqs = await this.changes.latest(committed(workspaceId), some, ['user.deleted']);
      for (const { targetId, details } of await this.changes.withDetails(committed(workspaceId), [
        ...seqs.values(),
      ]))
        names.push([targetId, textOf(details?.userName)]);
      await pace();
    }
    return names;
  }

  private async ofNumbered(
    entity: Type,
    column: string,
    format: IdFormat,
    workspaceId: number,
    ids: string[],
  ): ReturnType<Lookup> {
    const rows = await this.manager
      .createQueryBuilder(entity, 'named')
      .select('named.id', 'id')
      .addSelect(`named.${column}`, 'name')
      .where({ workspaceId })
      .andWhere(
        ...this.dialect.isAmong(
          'named.id',
          ids.map((id) => format.orNone(id)),
        ),
      )
      .getRawMany<{ id: number; name: string }>();
    return rows.map(({ id, name }) => [format.format(id), name]);
  }

  private async ofCredentials(
    entity: Type<Token | OAuthClient>,
    workspaceId: number,
    ids: string[],
  ): ReturnType<Lookup> {
    return (await this.manager.findBy(entity, { workspaceId, id: In(ids) })).map(({ id, name }) => [
      id,
      name,
    ]);
  }
}
