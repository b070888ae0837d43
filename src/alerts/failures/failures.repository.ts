import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import {
  FindOptionsWhere,
  IsNull,
  LessThan,
  MoreThan,
  Not,
  Repository,
  SelectQueryBuilder,
} from 'typeorm';
import { pace } from '../../common/work';
import { BuiltQuery } from '../../database/built-query';
import { Dialect } from '../../database/dialect';
import { execute, idsOf, subQuery } from '../../database/queries';
import { insertAll } from '../../database/row-writes';
import { User } from '../../users/user.entity';
import type { ReadContext } from '../../workspaces/read-context';
import { RetiredId } from '../../workspaces/retired-id.entity';
import type { WriteContext } from '../../workspaces/write-context';
import { MAX_USER_IDS } from '../alert.entity';
import { MEMBERS_KEY } from './attribute.reader';
import { Failure } from './failure.entity';

const BATCH = 500;
const IS_OPEN = 'NOT failure.isMended';

/** The open failures that have one code. */
export interface OpenCause extends Pick<Failure, 'code' | 'openSince'> {
  readonly count: number;
}

/** Those that `writes_missed` counts, and those that `sync_failing` does. */
export type FailureView = 'missed' | 'failing';

const VIEWS: Record<FailureView, FindOptionsWhere<Failure>> = {
  missed: { isMissed: true },
  // That SCIM is off is the workspace's own choice.
  failing: { isDismissed: false, code: Not('scim_disabled') },
};

@Injectable()
export class FailuresRepository {
  private readonly anyOpen: BuiltQuery;

  constructor(
    @InjectRepository(Failure) private readonly failures: Repository<Failure>,
    private readonly dialect: Dialect,
  ) {
    const query = failures
      .createQueryBuilder('failure')
      .select('1')
      .where(`failure.workspaceId = :id AND ${IS_OPEN}`);
    this.anyOpen = new BuiltQuery(query.limit(1).getQuery());
  }

  async hasOpen(workspaceId: number): Promise<boolean> {
    return (await this.anyOpen.run(this.failures.manager, { id: String(workspaceId) })).length > 0;
  }

  /** The open failures that have one of some texts as their subject or as the digest of a name. */
  openAbout(context: ReadContext, texts: readonly string[]): Promise<Failure[]> {
    const ways = ['subject', 'nameDigest', 'externalIdDigest'].map((name) =>
      this.dialect.isAmongTexts(`failure.${name}`, texts),
    );
    return this.open(context)
      .andWhere(`(${ways.map(([condition]) => condition).join(' OR ')})`, ways[0]?.[1])
      .getMany();
  }

  withKeys(context: WriteContext, keys: readonly string[]): Promise<Failure[]> {
    return this.all(context)
      .andWhere(...this.dialect.isAmongTexts('failure.key', keys))
      .getMany();
  }

  /** The open ones that wait for a user's access to end, where it has. */
  ofInactiveUsers(context: WriteContext): Promise<Failure[]> {
    const query = this.open(context);
    const isActive = subQuery(query)
      .select('user.licence.active')
      .from(User, 'user')
      .where('user.id = failure.userId AND user.workspaceId = failure.workspaceId');
    return query
      .andWhere('(failure.endsAccess OR failure.isMissed)')
      .andWhere(`NOT ${isActive.getQuery()}`)
      .getMany();
  }

  /** The open ones whose user or group has been deleted, unless that is why they failed. */
  ofDeleted(context: WriteContext): Promise<Failure[]> {
    return this.open(context)
      .innerJoin(
        RetiredId,
        'retired',
        'retired.workspaceId = failure.workspaceId AND retired.id = failure.subject',
      )
      .andWhere("(failure.code <> 'not_found' OR failure.endsAccess)")
      .getMany();
  }

  /** The open ones that name members of a group. */
  ofMembers(context: WriteContext): Promise<Failure[]> {
    return this.open(context)
      .andWhere(`${this.dialect.position('failure.awaited', ':key')} > 0`, {
        key: `"${MEMBERS_KEY}.`,
      })
      .getMany();
  }

  /** The writes that named one user by id and another by name. Each is returned once. */
  async takeMixUps(context: WriteContext): Promise<Failure[]> {
    const found = await this.all(context)
      .andWhere({ holderId: Not(IsNull()) })
      .getMany();
    await this.replace(
      context,
      found.map((failure) => ({ ...failure, holderId: null })),
    );
    return found;
  }

  openCauses(context: WriteContext, view: FailureView): Promise<OpenCause[]> {
    return this.open(context)
      .select('failure.code', 'code')
      .addSelect('COUNT(*)', 'count')
      .addSelect('MIN(failure.openSince)', 'openSince')
      .andWhere(VIEWS[view])
      .groupBy('failure.code')
      .orderBy('failure.code')
      .getRawMany();
  }

  openUserIds(context: WriteContext, view: FailureView): Promise<number[]> {
    return idsOf(
      this.open(context)
        .select('failure.userId', 'id')
        .distinct()
        .andWhere({ ...VIEWS[view], userId: Not(IsNull()) })
        .orderBy('failure.userId')
        .limit(MAX_USER_IDS),
    );
  }

  async *inBatches(context: ReadContext): AsyncGenerator<Failure[]> {
    for (let after: string | undefined = ''; after !== undefined;) {
      const failures: Failure[] = await this.all(context)
        .andWhere({ key: MoreThan(after) })
        .orderBy('failure.key')
        .limit(BATCH)
        .getMany();
      yield failures;
      after = failures[BATCH - 1]?.key;
      await pace();
    }
  }

  count({ manager, workspace }: WriteContext): Promise<number> {
    return manager.countBy(Failure, { workspaceId: workspace.id });
  }

  /** Stores failures in the place of those that have their keys. */
  async replace({ manager, workspace }: WriteContext, failures: readonly Failure[]): Promise<void> {
    if (failures.length === 0) return;
    const hasKey = this.dialect.isAmongTexts(
      'key',
      failures.map(({ key }) => key),
    );
    await execute(
      manager
        .createQueryBuilder()
        .delete()
        .from(Failure)
        .where({ workspaceId: workspace.id })
        .andWhere(...hasKey),
    );
    await insertAll(manager, Failure, failures);
  }

  async dismiss({ manager, workspace }: WriteContext, view: FailureView): Promise<void> {
    const where = { workspaceId: workspace.id, isMended: false, ...VIEWS[view] };
    await manager.update(Failure, where, {
      isDismissed: true,
      ...(view === 'missed' && { isMissed: false }),
    });
  }

  /** Deletes the failures that no alert rests on: all of them, or those that are older than a time. */
  async deleteSettled({ manager, workspace }: WriteContext, before?: string): Promise<void> {
    await manager
      .createQueryBuilder()
      .delete()
      .from(Failure)
      .where({ workspaceId: workspace.id, ...(before && { time: LessThan(before) }) })
      .andWhere([
        { isMended: true },
        { isDismissed: true, isMissed: false },
        { code: 'scim_disabled', isMissed: false },
      ])
      .execute();
  }

  async blankTexts({ manager, workspace }: WriteContext, before: string): Promise<void> {
    await manager.update(
      Failure,
      { workspaceId: workspace.id, time: LessThan(before), message: Not(IsNull()) },
      { label: null, message: null },
    );
  }

  private open(context: ReadContext): SelectQueryBuilder<Failure> {
    return this.all(context).andWhere(IS_OPEN);
  }

  private all({ manager, workspace }: ReadContext): SelectQueryBuilder<Failure> {
    return (manager ?? this.failures.manager)
      .createQueryBuilder(Failure, 'failure')
      .where({ workspaceId: workspace.id });
  }
}
