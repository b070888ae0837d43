import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import type { WorkspaceRow } from '../database/entities/workspace.entity';
import { workspaceById } from '../database/workspace.queries';
import type { Caller } from '../database/write-context';
import { WriteQueue } from '../database/write-queue';
import { type List, toList } from '../http/list.dto';
import { GROUP_IDS, USER_IDS } from '../schema/ids';
import { fullNameOf, parsed, type User } from '../users/user';
import { UsersReader } from '../users/users.reader';
import { UsersService } from '../users/users.service';
import type { MemberDto, MemberQueryDto } from './members.dto';

/** Users as the application sees them. */
@Injectable()
export class MembersService {
  constructor(
    private readonly database: Database,
    private readonly writes: WriteQueue,
    private readonly reader: UsersReader,
    private readonly users: UsersService,
  ) {}

  async get(workspaceId: number, id: string): Promise<MemberDto> {
    return toMember(
      await this.reader.get(workspaceId, id),
      await workspaceById(this.database, workspaceId),
    );
  }

  async list(
    workspaceId: number,
    { userName, after = 0, limit }: MemberQueryDto,
  ): Promise<List<MemberDto>> {
    const users =
      userName === undefined
        ? (
            await this.reader.find(workspaceId, {
              descending: false,
              window: { limit: limit + 1, after: [after, after] },
            })
          ).items.map(parsed)
        : await this.reader.named(workspaceId, userName);
    const workspace = await workspaceById(this.database, workspaceId);
    return toList(
      users.map((user) => toMember(user, workspace)),
      limit,
      ({ id }) => id,
    );
  }

  changeRole(caller: Caller, id: string, role: string): Promise<MemberDto> {
    return this.writes.submit(caller, async (context) => {
      const user = await this.users.changeRole(context, await this.users.load(context, id), role);
      return toMember(user, context.workspace);
    });
  }
}

function toMember(
  { id, profile, licence, role, groups }: User,
  workspace: WorkspaceRow,
): MemberDto {
  return {
    id: USER_IDS.format(id),
    userName: profile.userName,
    fullName: fullNameOf(profile),
    active: licence.active,
    userType: licence.userType,
    role,
    owner: workspace.owner_id === id,
    groups: groups.map(([groupId, displayName]) => ({
      id: GROUP_IDS.format(groupId),
      displayName,
    })),
  };
}
