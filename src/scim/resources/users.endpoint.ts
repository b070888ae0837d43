import { Injectable } from '@nestjs/common';
import { Refusals } from '../../audit/refusals.service';
import type { JsonObject } from '../../common/json';
import { USER_TYPES } from '../../database/entities/workspace.entity';
import type { WriteContext } from '../../database/write-context';
import type { TypeRequest } from '../../licensing/licence.policy';
import { USER_IDS } from '../../schema/ids';
import { USER } from '../../schema/user.schema';
import type { ListedUser, User, UserChange } from '../../users/user';
import { UsersReader } from '../../users/users.reader';
import { UsersService } from '../../users/users.service';
import { editsOfResource } from '../input/edit.normaliser';
import { requirePreconditions } from '../output/entity-tag';
import type { Projection } from '../output/projection';
import { UserPresenter } from '../output/user.presenter';
import { applyEdits } from '../patch/edit.applier';
import { editsOfPatch } from '../patch/patch.reader';
import type { ResourceEndpoint, ScimCall } from './resource.endpoint';

@Injectable()
export class UsersEndpoint implements ResourceEndpoint<User | ListedUser> {
  readonly type = USER;
  readonly ids = USER_IDS;

  constructor(
    readonly reader: UsersReader,
    private readonly users: UsersService,
    private readonly writes: Refusals,
    private readonly presenter: UserPresenter,
  ) {}

  async create(call: ScimCall, body: unknown): Promise<User> {
    const change = wholeChange(call, body);
    const user = await this.writes.submit(
      call.caller,
      (context) => this.users.create(context, change),
      this.users.subjectOfCreate(change),
    );
    call.concerns(user.id);
    return user;
  }

  async replace(call: ScimCall, id: string, body: unknown): Promise<User> {
    call.concerns(USER_IDS.orNone(id));
    const change = wholeChange(call, body);
    return this.write(call, id, (context, user) => this.users.update(context, user, change));
  }

  async patch(call: ScimCall, id: string, body: unknown): Promise<User> {
    call.concerns(USER_IDS.orNone(id));
    const edits = editsOfPatch(USER, body, call.warn);
    // The edits start from a user without a type, so if they name it and leave none, they removed it.
    const absentType = edits.some(({ path }) => path[0]?.name === 'userType')
      ? 'released'
      : 'untouched';
    return this.write(call, id, (context, user) =>
      this.users.update(context, user, toChange(applyEdits(user.profile, edits), absentType)),
    );
  }

  delete(call: ScimCall, id: string): Promise<void> {
    call.concerns(USER_IDS.orNone(id));
    return this.write(call, id, (context, user) => this.users.delete(context, user));
  }

  represent(
    call: ScimCall,
    users: readonly (User | ListedUser)[],
    projection: Projection,
  ): Promise<string[]> {
    if (users.length === 1 && users[0]) call.concerns(users[0].id);
    return Promise.resolve(users.map((user) => this.presenter.render(user, projection)));
  }

  private write<Result>(
    call: ScimCall,
    id: string,
    work: (context: WriteContext, user: User) => Promise<Result>,
  ): Promise<Result> {
    return this.writes.submit(
      call.caller,
      async (context) => {
        const user = await this.users.load(context, id);
        requirePreconditions(call, user);
        return work(context, user);
      },
      this.reader.subject(id),
    );
  }
}

function wholeChange(call: ScimCall, body: unknown): UserChange {
  return toChange(applyEdits({}, editsOfResource(USER, body, call.warn)), 'omitted');
}

function toChange(
  { active, userType, ...profile }: JsonObject,
  absentType: TypeRequest,
): UserChange {
  return {
    profile,
    isWhole: absentType === 'omitted',
    active: typeof active === 'boolean' ? active : undefined,
    userType: USER_TYPES.find((type) => type === userType) ?? absentType,
  };
}
