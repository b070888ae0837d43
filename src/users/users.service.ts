import { Injectable } from '@nestjs/common';
import { AuditLog } from '../audit/audit-log.service';
import { changesBetween } from '../audit/changes';
import type { EventType } from '../audit/event-types';
import { Refusal, Refusals } from '../audit/refusals.service';
import { Fault } from '../common/fault';
import { type JsonObject, textOf } from '../common/json';
import { fold, quote } from '../common/text';
import type { Subject } from '../database/read-ahead';
import type { WriteContext } from '../database/write-context';
import { MembershipsService } from '../groups/memberships.service';
import { decideLicence } from '../licensing/licence.policy';
import { LicensingService } from '../licensing/licensing.service';
import { USER_IDS } from '../schema/ids';
import { settleProfile } from './profile.rules';
import { parsed, type User, type UserChange, userParty } from './user';
import { UsersReader } from './users.reader';
import { UsersWriter } from './users.writer';
import { VacanciesRepository, type Vacancy } from './vacancies.repository';

/** The life cycle of a user. Each write makes all of its checks before it changes a row. */
@Injectable()
export class UsersService {
  constructor(
    private readonly reader: UsersReader,
    private readonly writer: UsersWriter,
    private readonly vacancies: VacanciesRepository,
    private readonly licensing: LicensingService,
    private readonly memberships: MembershipsService,
    private readonly audit: AuditLog,
    private readonly refusals: Refusals,
  ) {}

  /** The user as they are under the lock, to base a change on. */
  async load(context: WriteContext, id: string): Promise<User> {
    const user = await context.read(this.reader.subject(id));
    if (!user) throw USER_IDS.notFound(id);
    return parsed(user);
  }

  /** What `create` will read first. */
  subjectOfCreate({ profile }: UserChange): Subject {
    return this.vacancies.subject(textOf(profile.userName) ?? '');
  }

  async create(context: WriteContext, change: UserChange): Promise<User> {
    const { workspace, now } = context;
    const profile = settleProfile(workspace, change);
    // A taken name comes before a lack of seats: it tells a provider that the user is already here.
    const vacancy = await this.requireVacancy(context, profile.userName);
    const licence = decideLicence(workspace, undefined, change.active ?? true, change.userType);
    if ('full' in licence) throw this.licensing.refusal(context, licence.full, profile.userName);
    const draft = {
      profile,
      licence,
      role: workspace.default_role,
      groups: [],
      version: 1,
      createdAt: now,
      modifiedAt: now,
    };
    const user = { id: await this.writer.insert(context, vacancy, draft), ...draft };
    this.licensing.moveSeat(context, undefined, licence);
    this.record(context, 'user.created', user, { attributes: profile, ...stateOf(user) });
    return user;
  }

  async update(context: WriteContext, before: User, change: UserChange): Promise<User> {
    const held = before.licence;
    const settled = settleProfile(context.workspace, change, before.profile);
    const changes = changesBetween(before.profile, settled);
    if (changes?.userName && fold(settled.userName) !== fold(before.profile.userName))
      await this.requireVacancy(context, settled.userName);
    const licence = decideLicence(
      context.workspace,
      held,
      change.active ?? held.active,
      change.userType,
    );
    if ('full' in licence) {
      throw this.licensing.refusal(
        context,
        licence.full,
        before.profile.userName,
        userParty(before.id),
      );
    }

    const retyped = licence.userType !== held.userType;
    const toggled = licence.active !== held.active;
    if (!changes && !retyped && !toggled) {
      // Who chose the type is remembered, but no one can see it, so it is not a new version.
      if (licence.origin !== held.origin)
        await this.writer.update(context, before, { ...before, licence });
      return before;
    }
    const profile = changes ? settled : before.profile;
    const user = {
      ...before,
      profile,
      licence,
      version: before.version + 1,
      modifiedAt: context.now,
    };
    await this.writer.update(context, before, user);
    this.licensing.moveSeat(context, held, licence);

    if (changes) this.record(context, 'user.updated', user, { changes });
    if (retyped)
      this.record(context, 'license.changed', user, { from: held.userType, to: licence.userType });
    if (toggled) {
      const type = licence.active ? 'user.reactivated' : 'user.deactivated';
      this.record(context, type, user, {
        userType: licence.userType,
        owner: isOwner(context, user),
      });
    }
    return user;
  }

  async delete(context: WriteContext, user: User): Promise<void> {
    if (isOwner(context, user)) {
      const reason =
        'This user is the owner of the workspace and cannot be deleted. Deactivate them, or have the ownership transferred first.';
      throw new Refusal(reason, {
        type: 'user.deletion_refused',
        target: userParty(user.id),
        details: { ...identityOf(user), owner: true, reason },
        identity: user.version,
      });
    }
    await this.memberships.leaveAll(context, user.id, user.groups);
    await this.writer.delete(context, user);
    this.licensing.moveSeat(context, user.licence, undefined);
    // An erasure needs these to find the user elsewhere, and another's erasure may blank older events.
    const { name, displayName, emails } = user.profile;
    this.record(context, 'user.deleted', user, {
      attributes: { name, displayName, emails },
      ...stateOf(user),
    });
  }

  /** The role is not a SCIM attribute, so the version stays. */
  async changeRole(context: WriteContext, before: User, role: string): Promise<User> {
    if (role === before.role) return before;
    const user = { ...before, role };
    await this.writer.update(context, before, user);
    this.record(context, 'role.changed', user, { from: before.role, to: role });
    return user;
  }

  /** Tells the log that a request to cut a user's access failed, if they do still have it. */
  async noteFailedDeactivation(context: WriteContext, id: string, fault: Fault): Promise<void> {
    const stored = await context.read(this.reader.subject(id));
    if (!stored?.licence.active) return;
    const user = parsed(stored);
    await this.refusals.record(context, {
      type: 'user.deactivation_refused',
      target: userParty(user.id),
      details: { ...identityOf(user), owner: isOwner(context, user), reason: fault.message },
      identity: [user.version, fault.kind],
    });
  }

  private async requireVacancy(context: WriteContext, userName: string): Promise<Vacancy> {
    const vacancy = await context.read(this.vacancies.subject(userName));
    if (vacancy) return vacancy;
    throw new Fault(
      'duplicate',
      `A user with the userName ${quote(userName)} already exists in this workspace. They may be inactive.`,
    );
  }

  private record(context: WriteContext, type: EventType, user: User, details: JsonObject): void {
    this.audit.record(context, type, userParty(user.id), Object.assign(identityOf(user), details));
  }
}

function isOwner({ workspace }: WriteContext, user: User): boolean {
  return workspace.owner_id === user.id;
}

function identityOf({ profile: { userName, externalId } }: User): JsonObject {
  return { userName, externalId };
}

function stateOf({ licence: { active, userType }, role }: User): JsonObject {
  return { active, userType, role };
}
