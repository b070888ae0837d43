import type { Dialect } from '../database/dialect';
import { UserRow } from '../database/entities/user.entity';
import { commonFields, type Field, idField, keyColumn, type Storage } from '../query/storage';
import { GROUP_IDS, USER_IDS } from '../schema/ids';

export const GROUPS_OF_USER =
  'FROM group_members m JOIN user_groups g ON g.id = m.group_id WHERE m.user_id = r.id';

export function userStorage(dialect: Dialect): Storage {
  const group = idField('m.group_id', GROUP_IDS);
  const address = keyColumn('a.value_key');
  return {
    entity: UserRow,
    counters: { count: 'user_count', deletions: 'user_deletions' },
    fields: new Map([
      ...commonFields('User', USER_IDS),
      ['userName', { equals: keyColumn('r.user_name_key'), order: 'r.user_name_key' }],
      ['active', { text: "(CASE WHEN r.active THEN 'true' ELSE 'false' END)" }],
      ['userType', { text: 'r.user_type' }],
    ]),
    relations: new Map([
      [
        'groups',
        {
          entries: GROUPS_OF_USER,
          orderBy: 'm.group_id',
          fields: new Map<string, Field>([
            ['value', group],
            ['display', { text: dialect.jsonText('g.search', ['displayName']) }],
            ['type', { text: "CAST('direct' AS text)" }],
          ]),
        },
      ],
    ]),
    holders: new Map([
      [
        'emails',
        {
          find: (key, bind) =>
            `r.id IN (SELECT a.user_id FROM user_emails a WHERE a.workspace_id = :workspace AND ${address(key, bind)})`,
          few: true,
        },
      ],
      [
        'groups',
        {
          find: (key, bind) =>
            `r.id IN (SELECT m.user_id FROM group_members m WHERE ${group.equals(key, bind)})`,
          few: false,
        },
      ],
    ]),
  };
}
