import { Injectable } from '@nestjs/common';
import { Fault } from '../common/fault';
import { objectsIn, textOf } from '../common/json';
import { LIMITS } from '../common/limits';
import { indexKey, nameKey } from '../common/text';
import { UserEmailRow, UserRow } from '../database/entities/user.entity';
import type { WriteContext } from '../database/write-context';
import { searchDocument } from '../schema/keys';
import { USER } from '../schema/user.schema';
import type { Profile, User } from './user';
import type { Vacancy } from './vacancies.repository';

/** Stores users, with the keys by which they are found. */
@Injectable()
export class UsersWriter {
  /** Returns the new id. */
  async insert(context: WriteContext, vacancy: Vacancy, user: Omit<User, 'id'>): Promise<number> {
    const { tx, workspace } = context;
    const columns = profileColumns(user.profile);
    const id = await vacancy.takeId();
    tx.insert(UserRow, [
      {
        id,
        workspace_id: workspace.id,
        created_at: user.createdAt,
        ...columns,
        ...stateColumns(user),
      },
    ]);
    await this.indexAddresses(context, id, undefined, user.profile);
    workspace.user_count += 1;
    return id;
  }

  async update(context: WriteContext, before: User, after: User): Promise<void> {
    if (after.profile === before.profile) {
      context.tx.update(UserRow, after.id, stateColumns(after));
      return;
    }
    context.tx.update(
      UserRow,
      after.id,
      Object.assign(stateColumns(after), profileColumns(after.profile)),
    );
    await this.indexAddresses(context, after.id, before.profile, after.profile);
  }

  async delete(context: WriteContext, { id, profile }: User): Promise<void> {
    await this.indexAddresses(context, id, profile, undefined);
    await context.tx.run('DELETE FROM users WHERE id = :id', { id });
    context.workspace.user_count -= 1;
    context.workspace.user_deletions += 1;
  }

  private async indexAddresses(
    { tx, workspace }: WriteContext,
    id: number,
    before?: Profile,
    after?: Profile,
  ): Promise<void> {
    const [old, next] = [addressKeys(before), addressKeys(after)];
    const rowOf = (key: string): UserEmailRow => ({
      workspace_id: workspace.id,
      value_key: key,
      user_id: id,
    });
    for (const key of old) {
      if (next.has(key)) continue;
      // An earlier write of this transaction may have added the row.
      tx.flush();
      await tx.run(
        'DELETE FROM user_emails WHERE workspace_id = :workspace_id AND value_key = :value_key AND user_id = :user_id',
        { ...rowOf(key) },
      );
    }
    for (const key of next) if (!old.has(key)) tx.insertLater(UserEmailRow, rowOf(key));
  }
}

function addressKeys(profile?: Profile): Set<string> {
  const addresses = objectsIn(profile?.emails).flatMap(({ value }) => textOf(value) ?? []);
  return new Set(addresses.map(nameKey));
}

function profileColumns(profile: Profile): Partial<UserRow> {
  const json = JSON.stringify(profile);
  if (Buffer.byteLength(json) > LIMITS.storedUserBytes) {
    throw new Fault(
      'too-large',
      `The user would be past the limit of ${LIMITS.storedUserBytes / 2 ** 20} MiB.`,
    );
  }
  const externalId = textOf(profile.externalId);
  return {
    user_name: profile.userName,
    user_name_key: nameKey(profile.userName),
    external_id_key: externalId === undefined ? null : indexKey(externalId),
    profile: json,
    search: JSON.stringify(searchDocument(USER.root, profile)),
  };
}

function stateColumns({ licence, role, version, modifiedAt }: Omit<User, 'id'>): Partial<UserRow> {
  return {
    active: licence.active,
    user_type: licence.userType,
    user_type_origin: licence.origin,
    role,
    version,
    modified_at: modifiedAt,
  };
}
