import { Injectable } from '@nestjs/common';
import { Fault } from '../../common/fault';
import type { JsonObject } from '../../common/json';
import { formatCount, LIMITS } from '../../common/limits';
import { quote } from '../../common/text';
import type { WriteContext } from '../../database/write-context';
import { WriteQueue } from '../../database/write-queue';
import type { Group, GroupChange, GroupResult, Link } from '../../groups/group';
import { GroupsRepository } from '../../groups/groups.repository';
import { GroupsService } from '../../groups/groups.service';
import { MembershipsRepository } from '../../groups/memberships.repository';
import { GROUP, MEMBERS } from '../../schema/group.schema';
import { GROUP_IDS, USER_IDS } from '../../schema/ids';
import { USER } from '../../schema/user.schema';
import type { Edit } from '../input/edit';
import { editsOfResource } from '../input/edit.normaliser';
import { requirePreconditions } from '../output/entity-tag';
import { Locations } from '../output/locations';
import type { Projection } from '../output/projection';
import { applyEdits } from '../patch/edit.applier';
import { memberSteps } from '../patch/member.steps';
import { editsOfPatch } from '../patch/patch.reader';
import type { ResourceEndpoint, ScimCall } from './resource.endpoint';

const MEMBERS_NAMED_IN_LOG = 10;

@Injectable()
export class GroupsEndpoint implements ResourceEndpoint<Group> {
  readonly type = GROUP;
  readonly ids = GROUP_IDS;

  constructor(
    readonly reader: GroupsRepository,
    private readonly groups: GroupsService,
    private readonly memberships: MembershipsRepository,
    private readonly writes: WriteQueue,
    private readonly locations: Locations,
  ) {}

  async create(call: ScimCall, body: unknown): Promise<Group> {
    const change = changeFrom(call, editsOfResource(GROUP, body, call.warn))({});
    return report(
      call,
      await this.writes.submit(call.caller, (context) => this.groups.create(context, change)),
    );
  }

  /** A body without `members` has no steps, and so leaves them: emptying a group is never a guess. */
  async replace(call: ScimCall, id: string, body: unknown): Promise<Group> {
    const change = changeFrom(call, editsOfResource(GROUP, body, call.warn))({});
    return report(
      call,
      await this.write(call, id, (context, group) => this.groups.update(context, group, change)),
    );
  }

  async patch(call: ScimCall, id: string, body: unknown): Promise<Group> {
    const change = changeFrom(call, editsOfPatch(GROUP, body, call.warn));
    return report(
      call,
      await this.write(call, id, (context, group) =>
        this.groups.update(context, group, change({ ...group.profile })),
      ),
    );
  }

  delete(call: ScimCall, id: string): Promise<void> {
    return this.write(call, id, (context, group) => this.groups.delete(context, group));
  }

  async represent(
    { caller }: ScimCall,
    groups: readonly Group[],
    projection: Projection,
  ): Promise<string[]> {
    const loaded = projection.needs(MEMBERS.name) ? groups : [];
    if (
      loaded.length > 1 &&
      loaded.reduce((sum, group) => sum + group.memberCount, 0) > LIMITS.membersPerPage
    ) {
      throw new Fault(
        'too-costly',
        `The page is past the limit of ${formatCount(LIMITS.membersPerPage)} members. Send excludedAttributes=members, or ask for fewer groups.`,
      );
    }
    const members = await this.memberships.membersOf(caller.workspaceId, loaded);
    return groups.map((group) =>
      projection.render(this.toResource(group, members.get(group.id) ?? [])),
    );
  }

  private write<Result>(
    call: ScimCall,
    id: string,
    work: (context: WriteContext, group: Group) => Promise<Result>,
  ): Promise<Result> {
    return this.writes.submit(call.caller, async (context) => {
      const group = await this.groups.load(context, id);
      requirePreconditions(call, group);
      return work(context, group);
    });
  }

  private toResource(group: Group, links: readonly Link[]): JsonObject {
    const id = GROUP_IDS.format(group.id);
    const members = links.map(([userId, display]) => {
      const value = USER_IDS.format(userId);
      return { value, $ref: this.locations.of(USER, value), display, type: USER.name };
    });
    return {
      id,
      ...group.profile,
      members,
      meta: JSON.parse(this.locations.meta(GROUP, id, group)) as JsonObject,
    };
  }
}

/** Splits edits into steps for the members, and the change that the rest make to a profile. */
function changeFrom(call: ScimCall, edits: readonly Edit[]): (profile: JsonObject) => GroupChange {
  const members = memberSteps(edits.filter(({ path }) => path[0] === MEMBERS));
  const others = edits.filter(({ path }) => path[0] !== MEMBERS);
  const named = members.flatMap((step) => ('ids' in step ? step.ids : []));
  if (named.length <= MEMBERS_NAMED_IN_LOG)
    for (const id of named) call.concerns(USER_IDS.orNone(id));
  return (profile) => ({ profile: applyEdits(profile, others), members });
}

function report({ warn }: ScimCall, { group, unknownMembers }: GroupResult): Group {
  if (unknownMembers.length > 0) {
    const some = unknownMembers.slice(0, MEMBERS_NAMED_IN_LOG).map(quote).join(', ');
    warn(
      `Skipped members that are not users of this workspace (${unknownMembers.length}): ${some}.`,
    );
  }
  return group;
}
