import { Injectable } from '@nestjs/common';
import type { JsonObject } from '../../common/json';
import { GROUP } from '../../schema/group.schema';
import { GROUP_IDS, USER_IDS } from '../../schema/ids';
import { USER } from '../../schema/user.schema';
import type { ListedUser, User } from '../../users/user';
import { Locations } from './locations';
import type { Projection } from './projection';

/** In JSON text only a key can be followed by a colon, so no value can pass for one of these. */
const EXTENSIONS = USER.extensions.map(({ id }) => ({ id, key: `"${id}":{` }));

/** Writes JSON as text: parsing each profile and printing objects would be half the cost of a page. */
@Injectable()
export class UserPresenter {
  constructor(private readonly locations: Locations) {}

  render(user: User | ListedUser, projection: Projection): string {
    const id = USER_IDS.format(user.id);
    const { active, userType } = user.licence;
    const profile = typeof user.profile === 'string' ? user.profile : JSON.stringify(user.profile);
    const attributes =
      `"id":"${id}",${profile.slice(1, -1)},"active":${String(active)},"userType":"${userType}",` +
      `${this.groupsOf(user)}"meta":${this.locations.meta(USER, id, user)}`;
    if (!projection.keepsAll) return projection.render(JSON.parse(`{${attributes}}`) as JsonObject);
    let schemas = `"${USER.schema.id}"`;
    for (const extension of EXTENSIONS)
      if (profile.includes(extension.key)) schemas += `,"${extension.id}"`;
    return `{"schemas":[${schemas}],${attributes}}`;
  }

  /** The member `groups` with the comma after it, or nothing. */
  private groupsOf({ groups }: User | ListedUser): string {
    if (groups.length === 0) return '';
    const entries = groups.map(([groupId, display]) => {
      const value = GROUP_IDS.format(groupId);
      return { value, $ref: this.locations.of(GROUP, value), display, type: 'direct' };
    });
    return `"groups":${JSON.stringify(entries)},`;
  }
}
