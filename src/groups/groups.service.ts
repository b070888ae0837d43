import { Injectable } from '@nestjs/common';
import { AuditLog } from '../audit/audit-log.service';
import { changesBetween } from '../audit/changes';
import { Fault } from '../common/fault';
import { quote } from '../common/text';
import type { WriteContext } from '../database/write-context';
import {
  type Group,
  type GroupChange,
  groupParty,
  type GroupProfile,
  type GroupResult,
} from './group';
import { GroupsRepository } from './groups.repository';
import { MembershipsService } from './memberships.service';

@Injectable()
export class GroupsService {
  constructor(
    private readonly groups: GroupsRepository,
    private readonly memberships: MembershipsService,
    private readonly audit: AuditLog,
  ) {}

  /** The group as it is under the lock, to base a change on. */
  load(context: WriteContext, id: string): Promise<Group> {
    return this.groups.get(context.workspace.id, id, context.tx);
  }

  async create(context: WriteContext, change: GroupChange): Promise<GroupResult> {
    const empty = await this.groups.insert(context, await this.checked(context, change.profile));
    this.audit.record(context, 'group.created', groupParty(empty.id), { ...empty.profile });
    const { added, unknown } = await this.memberships.apply(context, empty, change.members);
    const group = { ...empty, memberCount: added };
    if (added > 0) this.groups.update(context, empty, group);
    return { group, unknownMembers: unknown };
  }

  async update(context: WriteContext, before: Group, change: GroupChange): Promise<GroupResult> {
    const changes = changesBetween(before.profile, change.profile);
    const profile = changes
      ? await this.checked(context, change.profile, before.id)
      : before.profile;
    if (changes) {
      this.audit.record(context, 'group.updated', groupParty(before.id), {
        displayName: profile.displayName,
        changes,
      });
    }
    const { added, removed, unknown } = await this.memberships.apply(
      context,
      { ...before, profile },
      change.members,
    );
    if (!changes && added + removed === 0) return { group: before, unknownMembers: unknown };

    const memberCount = before.memberCount + added - removed;
    const group = {
      ...before,
      profile,
      memberCount,
      version: before.version + 1,
      modifiedAt: context.now,
    };
    this.groups.update(context, before, group);
    return { group, unknownMembers: unknown };
  }

  async delete(context: WriteContext, group: Group): Promise<void> {
    await this.memberships.apply(context, group, [{ kind: 'replace', ids: [] }]);
    await this.groups.delete(context, group);
    this.audit.record(context, 'group.deleted', groupParty(group.id), { ...group.profile });
  }

  private async checked(
    context: WriteContext,
    profile: GroupChange['profile'],
    id?: number,
  ): Promise<GroupProfile> {
    const { displayName } = profile;
    if (!displayName) throw new Fault('invalid', 'displayName is required.');
    const holder = await this.groups.holderOf(context, displayName);
    if (holder !== undefined && holder !== id) {
      throw new Fault(
        'duplicate',
        `A group with the displayName ${quote(displayName)} already exists in this workspace.`,
      );
    }
    return { ...profile, displayName };
  }
}
