import type { Dialect } from '../database/dialect';
import { GroupRow } from '../database/entities/group.entity';
import { commonFields, type Field, idField, keyColumn, type Storage } from '../query/storage';
import { GROUP_IDS, USER_IDS } from '../schema/ids';

export function groupStorage(dialect: Dialect): Storage {
  const member = idField('m.user_id', USER_IDS);
  const userName = dialect.jsonText('u.search', ['userName']);
  return {
    entity: GroupRow,
    counters: { count: 'group_count', deletions: 'group_deletions' },
    fields: new Map([
      ...commonFields('Group', GROUP_IDS),
      ['displayName', { equals: keyColumn('r.display_name_key'), order: 'r.display_name_key' }],
    ]),
    relations: new Map([
      [
        'members',
        {
          entries: `FROM group_members m JOIN users u ON u.id = m.user_id WHERE m.group_id = r.id AND ${dialect.inTime}`,
          orderBy: 'm.user_id',
          fields: new Map<string, Field>([
            ['value', member],
            ['display', { text: userName }],
            ['type', { text: "CAST('user' AS text)" }],
          ]),
        },
      ],
    ]),
    holders: new Map([
      [
        'members',
        {
          find: (key, bind) =>
            `r.id IN (SELECT m.group_id FROM group_members m WHERE ${member.equals(key, bind)})`,
          few: true,
        },
      ],
    ]),
  };
}
