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

const NAME_HOLDER =
  'SELECT id FROM users WHERE workspace_id = :workspace AND user_name_key = :user_name_key';

/** Stores users, with the keys by which they are found. */
@Injectable()
export class UsersWriter {
  /** The id of the user who has this name, in any case or Unicode form. */
  async holderOf({ tx, workspace }: WriteContext, userName: string): Promise<number | undefined> {
    const params = { workspace: workspace.id, user_name_key: nameKey(userName) };
    const [row] = await tx.all<{ id: number }>(NAME_HOLDER, params);
    return row?.id;
  }

  /** Returns the new id, or undefined if the name is taken; that uses up no id. */
  async insert(context: WriteContext, user: Omit<User, 'id'>): Promise<number | undefined> {
    const { tx, workspace } = context;
    const [row] = await tx.returning<{ id: number }>(
      `INSERT INTO users (workspace_id, user_name, user_name_key, external_id_key, profile, search,
         active, user_type, user_type_origin, role, version, created_at, modified_at)
       SELECT :workspace, :user_name, :user_name_key, :external_id_key, :profile, :search,
         :active, :user_type, :user_type_origin, :role, :version, :modified_at, :modified_at
       WHERE NOT EXISTS (${NAME_HOLDER}) RETURNING id`,
      { workspace: workspace.id, ...profileColumns(user.profile), ...stateColumns(user) },
    );
    if (!row) return undefined;
    await this.indexAddresses(context, row.id, undefined, user.profile);
    workspace.user_count += 1;
    return row.id;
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
