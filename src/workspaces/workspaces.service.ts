import { Injectable } from '@nestjs/common';
import { AuditLog } from '../audit/audit-log.service';
import { GENESIS_HASH } from '../audit/chain';
import { changesBetween } from '../audit/changes';
import type { EventType } from '../audit/event-types';
import { Authenticator } from '../auth/authenticator.service';
import { defined } from '../common/collections';
import { Fault } from '../common/fault';
import { timeFromNow } from '../common/instant';
import type { JsonObject } from '../common/json';
import { quote } from '../common/text';
import { Database } from '../database/database';
import type { WorkspaceRow } from '../database/entities/workspace.entity';
import type { Transaction } from '../database/transaction';
import { workspaceById } from '../database/workspace.queries';
import type { Caller, Origin, WriteContext } from '../database/write-context';
import { WriteQueue } from '../database/write-queue';
import { type List, type TextPageQueryDto, toList } from '../http/list.dto';
import type { User } from '../users/user';
import { UsersService } from '../users/users.service';
import {
  configurationColumns,
  configurationOf,
  DEFAULTS,
  merge,
  ownerIdOf,
  toWorkspaceDto,
} from './workspace';
import type {
  CreateWorkspaceDto,
  NewOwnerDto,
  UpdateWorkspaceDto,
  WorkspaceDto,
} from './workspaces.dto';

@Injectable()
export class WorkspacesService {
  constructor(
    private readonly database: Database,
    private readonly writes: WriteQueue,
    private readonly users: UsersService,
    private readonly audit: AuditLog,
    private readonly authenticator: Authenticator,
  ) {}

  async get(workspaceId: number): Promise<WorkspaceDto> {
    return toWorkspaceDto(await workspaceById(this.database, workspaceId));
  }

  async list({ after = '', limit }: TextPageQueryDto): Promise<List<WorkspaceDto>> {
    const sql = 'SELECT * FROM workspaces WHERE slug > :after ORDER BY slug LIMIT :limit';
    const rows = await this.database.all<WorkspaceRow>(sql, { after, limit: limit + 1 });
    return toList(rows.map(toWorkspaceDto), limit, ({ slug }) => slug);
  }

  async create(origin: Origin, request: CreateWorkspaceDto): Promise<WorkspaceDto> {
    return toWorkspaceDto(
      await this.database.transaction((tx) => this.createIn(tx, origin, request)),
    );
  }

  async createIn(
    tx: Transaction,
    origin: Origin,
    request: CreateWorkspaceDto,
  ): Promise<WorkspaceRow> {
    const configuration = merge(DEFAULTS, request);
    const now = timeFromNow();
    const values = {
      ...configurationColumns(configuration),
      slug: request.slug,
      created_at: now,
      audit_hash: GENESIS_HASH,
      audit_time: now,
    };
    const columns = Object.keys(values);
    const [row] = await tx.returning<{ id: number }>(
      `INSERT INTO workspaces (${columns.join()}) VALUES (:${columns.join(', :')}) ON CONFLICT (slug) DO NOTHING RETURNING id`,
      values,
    );
    if (!row)
      throw new Fault(
        'duplicate',
        `A workspace with the slug ${quote(request.slug)} already exists.`,
      );

    return this.writes.within(tx, { ...origin, workspaceId: row.id }, async (context) => {
      const { name, plan, settings } = configuration;
      this.record(context, 'workspace.created', { name, plan: { ...plan }, settings });
      if (request.owner) this.makeOwner(context, await this.createOwner(context, request.owner));
      return context.workspace;
    });
  }

  async update(caller: Caller, request: UpdateWorkspaceDto): Promise<WorkspaceDto> {
    const updated = await this.writes.submit(caller, (context) => {
      const before = configurationOf(context.workspace);
      const after = merge(before, request);
      const changes = changesBetween(before, after);
      Object.assign(context.workspace, configurationColumns(after));
      if (changes) this.record(context, 'workspace.updated', { changes });
      return toWorkspaceDto(context.workspace);
    });
    this.authenticator.forget();
    return updated;
  }

  setOwner(caller: Caller, userId: string): Promise<WorkspaceDto> {
    return this.writes.submit(caller, async (context) => {
      const user = await this.users.load(context, userId);
      if (!user.licence.active)
        throw new Fault('conflict', 'The owner must be an active user, and this one is inactive.');
      if (context.workspace.owner_id !== user.id) this.makeOwner(context, user);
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
    context.workspace.owner_id = user.id;
    this.record(context, 'workspace.owner_changed', { from, to: ownerIdOf(context.workspace) });
  }

  private record(context: WriteContext, type: EventType, details: JsonObject): void {
    this.audit.record(context, type, { type: 'workspace', id: context.workspace.slug }, details);
  }
}
