import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { AuditService } from '../../audit/audit.service';
import { GENESIS_HASH } from '../../audit/chain';
import { changesBetween } from '../../audit/changes';
import type { EventType } from '../../audit/event-types';
import { AuthService } from '../../auth/auth.service';
import type { Caller, Origin } from '../../common/caller';
import { defined } from '../../common/collections';
import { Fault } from '../../common/fault';
import { type List, toList } from '../../common/http/list.dto';
import { timeFromNow } from '../../common/instant';
import type { JsonObject } from '../../common/json';
import { quote } from '../../common/text';
import { TransactionService } from '../../database/transaction.service';
import { AssignmentsService } from '../../users/assignments/assignments.service';
import { RulesService } from '../../users/assignments/rules.service';
import type { User } from '../../users/user.entity';
import { UsersService } from '../../users/users.service';
import { WorkspaceQueryDto } from '../../workspaces/workspace-query.dto';
import type { Workspace } from '../../workspaces/workspace.entity';
import { WorkspacesRepository } from '../../workspaces/workspaces.repository';
import type { WriteContext } from '../../workspaces/write-context';
import { WriteQueue } from '../../workspaces/write-queue';
import { DEFAULTS, merge, ownerIdOf, requireSetupMayChange, toWorkspaceDto } from './configuration';
import type {
  CreateWorkspaceDto,
  NewOwnerDto,
  UpdateWorkspaceDto,
  WorkspaceDto,
} from './workspaces.dto';

@Injectable()
export class WorkspacesService {
  constructor(
    private readonly workspaces: WorkspacesRepository,
    private readonly transactions: TransactionService,
    private readonly writes: WriteQueue,
    private readonly users: UsersService,
    private readonly rules: RulesService,
    private readonly assignments: AssignmentsService,
    private readonly audit: AuditService,
    private readonly auth: AuthService,
  ) {}

  async get(workspaceId: number): Promise<WorkspaceDto> {
    return toWorkspaceDto(await this.workspaces.getById(workspaceId));
  }

  async list({
    after = '',
    limit,
    search,
    health,
  }: WorkspaceQueryDto): Promise<List<WorkspaceDto>> {
    const workspaces = await this.workspaces.list(after, limit + 1, {
      search: search?.trim(),
      health,
    });
    return toList(workspaces.map(toWorkspaceDto), limit, ({ slug }) => slug);
  }

  async create(origin: Origin, request: CreateWorkspaceDto): Promise<WorkspaceDto> {
    return toWorkspaceDto(
      await this.transactions.run((manager) => this.createIn(manager, origin, request)),
    );
  }

  async createIn(
    manager: EntityManager,
    origin: Origin,
    request: CreateWorkspaceDto,
  ): Promise<Workspace> {
    const configuration = merge(DEFAULTS, request);
    const now = timeFromNow();
    const workspaceId = await this.workspaces.insert(manager, {
      ...configuration,
      slug: request.slug,
      createdAt: now,
      auditHash: GENESIS_HASH,
      auditTime: now,
    });
    if (workspaceId === undefined)
      throw new Fault(
        'slug_taken',
        `A workspace with the slug ${quote(request.slug)} already exists.`,
      );

    return this.writes.within(manager, { ...origin, workspaceId }, async (context) => {
      const { name, plan, settings } = configuration;
      this.record(context, 'workspace.created', {
        name,
        plan: { ...plan },
        settings: { ...settings, removalThreshold: { ...settings.removalThreshold } },
      });
      if (request.owner) this.makeOwner(context, await this.createOwner(context, request.owner));
      return context.workspace;
    });
  }

  async update(caller: Caller, request: UpdateWorkspaceDto): Promise<WorkspaceDto> {
    if (caller.scope === 'setup') requireSetupMayChange(request);
    const { updated, hasWork } = await this.writes.submit(caller, async (context) => {
      const { workspace } = context;
      const wasSettled = workspace.rulesCursor === null;
      const before = merge(workspace, {});
      const after = merge(before, request);
      for (const type of before.plan.types)
        if (!after.plan.types.includes(type)) await this.rules.requireUnusedType(context, type);
      const changes = changesBetween(before, after);
      context.updateWorkspace(after);
      if (changes) this.record(context, 'workspace.updated', { changes });
      await this.assignments.afterPlanChange(context, before.plan);
      return {
        updated: toWorkspaceDto(workspace),
        hasWork: wasSettled && context.workspace.rulesCursor !== null,
      };
    });
    this.auth.forget();
    if (hasWork) await this.rules.settle(caller);
    return updated;
  }

  setOwner(caller: Caller, userId: string): Promise<WorkspaceDto> {
    return this.writes.submit(caller, async (context) => {
      const user = await this.users.get(context, userId);
      if (!user.licence.active)
        throw new Fault('conflict', 'The owner must be an active user, and this one is inactive.');
      const { ownerId } = context.workspace;
      if (ownerId !== user.id) {
        this.makeOwner(context, user);
        await this.assignments.reassign(context, ownerId === null ? [user.id] : [user.id, ownerId]);
      }
      return toWorkspaceDto(context.workspace);
    });
  }

  private createOwner(
    context: WriteContext,
    { userName, givenName, familyName }: NewOwnerDto,
  ): Promise<User> {
    const name = defined({
      givenName: givenName?.normalize('NFC'),
      familyName: familyName?.normalize('NFC'),
    });
    const profile = { userName: userName.trim().normalize('NFC'), name };
    return this.users.create(context, {
      profile,
      isWhole: true,
      active: true,
      userType: 'omitted',
    });
  }

  private makeOwner(context: WriteContext, user: User): void {
    const from = ownerIdOf(context.workspace);
    context.updateWorkspace({ ownerId: user.id });
    this.record(context, 'workspace.owner_changed', { from, to: ownerIdOf(context.workspace) });
  }

  private record(context: WriteContext, type: EventType, details: JsonObject): void {
    this.audit.record(context, type, { type: 'workspace', id: context.workspace.slug }, details);
  }
}
