import { Injectable } from '@nestjs/common';
import type { JsonObject } from '../../common/json';
import { inSlices, mapEach, Work } from '../../common/work';
import type { TypeRequest } from '../../licensing/licence.policy';
import { resolveUserType } from '../../licensing/user-type.resolver';
import { USER_IDS } from '../../schema/ids';
import { USER } from '../../schema/user.schema';
import type { UserChange, UserView } from '../../users/user';
import { UserViewsRepository } from '../../users/user-views.repository';
import type { User } from '../../users/user.entity';
import { USER_MAPPING } from '../../users/user.mapping';
import { UsersRepository } from '../../users/users.repository';
import { UsersService } from '../../users/users.service';
import type { UserContext } from '../../users/writes/user.commands';
import { committed } from '../../workspaces/read-context';
import type { PatchRequestDto } from '../dto/patch.dto';
import { type UserDto, UserInputDto } from '../dto/resource.dto';
import type { Edit } from '../input/edit';
import { editsOfResource } from '../input/edit.normaliser';
import { rejectContradictoryActive, rejectSkippedRemoval } from '../leavers/user.checks';
import { requirePreconditions } from '../output/entity-tag';
import type { Projection } from '../output/projection';
import { ResourcePresenter } from '../output/resource.presenter';
import { statesEmail, withoutDefaultEmail } from '../patch/default-email';
import { applyEdits } from '../patch/edit.applier';
import { editsOfPatch } from '../patch/patch.reader';
import { readingOf, type ResourceService, type ScimCall } from './resource.service';

@Injectable()
export class ScimUsersService implements ResourceService<UserView> {
  readonly type = USER;
  readonly ids = USER_IDS;
  readonly mapping = USER_MAPPING;
  readonly input = UserInputDto;

  constructor(
    readonly repository: UserViewsRepository,
    private readonly stored: UsersRepository,
    private readonly users: UsersService,
    private readonly presenter: ResourcePresenter,
  ) {}

  get({ caller }: ScimCall, id: string): Promise<User> {
    return this.stored.getById(committed(caller.workspaceId), id);
  }

  async create(call: ScimCall, body: UserInputDto): Promise<User> {
    const user = await this.users.submit({
      kind: 'create',
      origin: call.caller,
      likely: body.source,
      *read(context) {
        const change = yield* wholeChange(call, context, body);
        yield* rejectContradictoryActive(call.sent, context.schema, change.active ?? true);
        return change;
      },
    });
    call.concerns(user.id);
    return user;
  }

  replace(call: ScimCall, id: string, body: UserInputDto): Promise<User> {
    return this.update(call, id, (context) => wholeChange(call, context, body));
  }

  patch(call: ScimCall, id: string, body: PatchRequestDto): Promise<User> {
    return this.update(call, id, function* (context, target) {
      const reading = readingOf(context.schema, call, context);
      const edits = yield* editsOfPatch(reading, body);
      const user = target();
      if (reading.skipUnknownPaths) yield* rejectSkippedRemoval(call.sent, user);
      return yield* partialChange(context, user, edits);
    });
  }

  async delete(call: ScimCall, id: string): Promise<void> {
    await this.users.submit({
      kind: 'delete',
      origin: call.caller,
      id,
      check: (_, user) => {
        requirePreconditions(call, user);
      },
    });
  }

  present(call: ScimCall, users: readonly UserView[], projection: Projection): Promise<UserDto[]> {
    if (users.length === 1 && users[0]) call.concerns(users[0].id);
    return inSlices(mapEach(users, (user) => projection.apply(this.presenter.user(user))));
  }

  private update(
    call: ScimCall,
    id: string,
    readChange: (context: UserContext, target: () => User) => Work<UserChange>,
  ): Promise<User> {
    return this.users.submit({
      kind: 'update',
      origin: call.caller,
      id,
      *read(context, find) {
        const target = (): User => {
          requirePreconditions(call, find());
          return find();
        };
        const change = yield* readChange(context, target);
        const { id: userId, licence } = target();
        if (change.active === false && !licence.active) call.confirmsLeaver(userId);
        yield* rejectContradictoryActive(
          call.sent,
          context.schema,
          change.active ?? licence.active,
        );
        return change;
      },
    });
  }
}

function* wholeChange(
  call: ScimCall,
  context: UserContext,
  { source }: UserInputDto,
): Work<UserChange> {
  const edits = yield* editsOfResource(readingOf(context.schema, call, context), source);
  return toChange(context, yield* applyEdits({}, edits), 'omitted');
}

function* partialChange(
  context: UserContext,
  user: User,
  edits: readonly Edit[],
): Work<UserChange> {
  const hasEmail = statesEmail(edits);
  let resource = yield* applyEdits(user.profile, edits);
  if (hasEmail && user.hasDefaultEmail)
    resource = yield* withoutDefaultEmail(resource, user.profile, edits);
  // The edits start from a user without a type, so if they name it and leave none, they removed it.
  const isReleased =
    resource.userType === undefined && edits.some(({ path }) => path[0]?.name === 'userType');
  return {
    ...toChange(context, resource, isReleased ? 'released' : 'untouched'),
    statesEmail: hasEmail,
  };
}

function toChange(
  context: UserContext,
  { active, userType, ...profile }: JsonObject,
  unstated: TypeRequest,
): UserChange {
  return {
    profile,
    isWhole: unstated === 'omitted',
    managed: true,
    active: typeof active === 'boolean' ? active : undefined,
    userType:
      (typeof userType === 'string' ? resolveUserType(context, userType) : undefined) ?? unstated,
  };
}
