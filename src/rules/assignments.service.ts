import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { EntityManager } from 'typeorm';
import { AuditService } from '../audit/audit.service';
import type { EventType } from '../audit/event-types';
import { chunks } from '../common/collections';
import { yieldToEventLoop } from '../common/event-loop';
import type { JsonObject } from '../common/json';
import type { WriteContext } from '../database/write-context';
import type { Plan } from '../licensing/plan.entity';
import { awaitedFreeType, freeSeats } from '../licensing/seats';
import { SchemaService } from '../schema/schema.service';
import { USER } from '../schema/user.schema';
import { identityOf, userParty } from '../users/user';
import { UserWritesRepository } from '../users/user-writes.repository';
import type { User } from '../users/user.entity';
import { UsersRepository } from '../users/users.repository';
import type { Workspace } from '../workspaces/workspace.entity';
import { assign, hasSameAssignment } from './assignment';
import { RuleSet } from './rule-set';
import { RulesRepository } from './rules.repository';

/** How many users one statement reads, and one commit of a longer job changes. */
export const BATCH = 200;
/** A cursor above every id: only waiting users are left to move. */
const ALL_FOLLOW = Number.MAX_SAFE_INTEGER;

/** Gives users the roles and licences that the rules say, inside the write that made them due. */
@Injectable()
export class AssignmentsService {
  private readonly compiled = new LRUCache<string, RuleSet>({ max: 500 });

  constructor(
    private readonly rules: RulesRepository,
    private readonly users: UsersRepository,
    private readonly userWrites: UserWritesRepository,
    private readonly schemas: SchemaService,
    private readonly audit: AuditService,
  ) {}

  /** A workspace without rules costs no statement, and one with them only after a change. */
  async rulesOf(context: { workspace: Workspace; manager?: EntityManager }): Promise<RuleSet> {
    const { id, rulesRevision, schemaRevision, ownerId } = context.workspace;
    if (rulesRevision === null) return new RuleSet([], USER, ownerId);
    const key = [rulesRevision, schemaRevision, ownerId].join();
    const rules =
      this.compiled.get(key) ??
      new RuleSet(
        await this.rules.findAll(id, context.manager),
        await this.schemas.userType(context),
        ownerId,
      );
    // Without the lock, the rules that were read may be of a later revision.
    if (context.manager) this.compiled.set(key, rules);
    return rules;
  }

  /** Asks whom the change concerns only if a rule may turn on groups. */
  async afterGroupChange(
    context: WriteContext,
    concerned: () => readonly number[] | Promise<readonly number[]>,
  ): Promise<void> {
    // While a change of rules is under way, some users still follow the old ones, which may have.
    if (context.workspace.rulesCursor !== null || (await this.rulesOf(context)).names('groups'))
      await this.reassign(context, await concerned());
  }

  /** For users about whom something has changed that a rule may turn on. */
  async reassign(context: WriteContext, userIds: readonly number[]): Promise<void> {
    for (const ids of chunks(userIds, BATCH)) {
      await this.apply(
        context,
        await this.users.findByIds(context.workspace.id, ids, context.manager),
      );
      if (ids.length < BATCH) break;
      await this.audit.flush(context);
      await yieldToEventLoop();
    }
    await this.promote(context);
  }

  /** Gives free seats to those who wait for them, longest wait first. Past a batch, the rest follow in later commits. */
  async promote(context: WriteContext): Promise<void> {
    const { workspace } = context;
    for (
      let left = BATCH, type = awaitedFreeType(workspace);
      type !== undefined;
      type = awaitedFreeType(workspace)
    ) {
      if (left === 0) {
        workspace.rulesCursor ??= ALL_FOLLOW;
        return;
      }
      const users = await this.users.findLongestWaiting(
        context,
        type,
        Math.min(freeSeats(workspace, type), left),
      );
      if (users.length === 0)
        throw new Error(`No one waits for ${type}, although the count says so`);
      await this.apply(context, users, true);
      left -= users.length;
    }
  }

  async afterPlanChange(context: WriteContext, before: Plan): Promise<void> {
    const { workspace } = context;
    // Some may be waiting to return to what was the default type.
    if (
      workspace.plan.defaultUserType !== before.defaultUserType &&
      Object.keys(workspace.seatsAwaited).length > 0
    )
      workspace.rulesCursor = 0;
    else await this.promote(context);
  }

  /** Does one batch of what is left of a change of rules. Returns whether more is left. */
  async advance(context: WriteContext): Promise<boolean> {
    const { workspace, manager } = context;
    if (workspace.rulesCursor === null) return false;
    const users = await this.users.findAfter(
      workspace.id,
      { after: workspace.rulesCursor, limit: BATCH },
      manager,
    );
    await this.apply(context, users);
    workspace.rulesCursor = users[BATCH - 1]?.id ?? null;
    // Only once all follow the new rules, so that the outcome does not depend on the size of a batch.
    if (workspace.rulesCursor === null) await this.promote(context);
    return workspace.rulesCursor !== null;
  }

  recordChanges(context: WriteContext, before: User, after: User): void {
    const [held, licence] = [before.licence, after.licence];
    if (licence.userType !== held.userType) {
      const rule =
        licence.rule ?? (held.rule === null && held.waitingFor === null ? undefined : null);
      this.record(context, 'license.changed', after, {
        from: held.userType,
        to: licence.userType,
        rule,
      });
    }
    if (licence.waitingFor !== held.waitingFor) this.recordWait(context, after);
    if (after.role !== before.role)
      this.record(context, 'role.changed', after, {
        from: before.role,
        to: after.role,
        rule: after.roleRule,
      });
  }

  recordWait(context: WriteContext, user: User): void {
    const { waitingFor, userType, rule } = user.licence;
    if (waitingFor === null) return;
    const limit = context.workspace.plan.seats[waitingFor] ?? null;
    const reason = `No ${waitingFor} seat is free: the plan's limit is ${String(limit)}. The user waits for one, on a ${userType} seat.`;
    this.record(context, 'license.refused', user, { userType: waitingFor, limit, reason, rule });
  }

  private async apply(
    context: WriteContext,
    users: readonly User[],
    areNextInLine = false,
  ): Promise<void> {
    const rules = await this.rulesOf(context);
    const changes: [User, User][] = [];
    for (const before of users) {
      const after = assign(context.workspace, before, rules, areNextInLine);
      if (hasSameAssignment(before, after)) continue;
      changes.push([before, after]);
      this.recordChanges(context, before, after);
    }
    await this.userWrites.updateAssignments(context, changes);
  }

  private record(context: WriteContext, type: EventType, user: User, details: JsonObject): void {
    this.audit.record(context, type, userParty(user.id), { ...identityOf(user), ...details });
  }
}
