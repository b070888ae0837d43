import { Injectable } from '@nestjs/common';
import type { JsonObject } from '../../common/json';
import { GROUP } from '../../schema/group.schema';
import { GROUP_IDS, USER_IDS } from '../../schema/ids';
import { USER } from '../../schema/user.schema';
import { type ListedUser, parsed, type User } from '../../users/user';
import { Locations } from './locations';
import type { Projection } from './projection';

/** In JSON text only a key can be followed by a colon, so no value can pass for one of these. */
const EXTENSIONS = USER.extensions.map(({ id }) => ({ id, key: `"${id}":{` }));

@Injectable()
export class UserPresenter {
  constructor(private readonly locations: Locations) {}

  render(user: User | ListedUser, projection: Projection): string {
    const id = USER_IDS.format(user.id);
    const { profile } = user;
    if (typeof profile !== 'string' || !projection.keepsAll) {
      return projection.render({ id, ...parsed(user).profile, ...this.derived(id, user) });
    }
    // Parsing each profile only to print it again would be a third of the cost of a page.
    let schemas = `"${USER.schema.id}"`;
    for (const extension of EXTENSIONS)
      if (profile.includes(extension.key)) schemas += `,"${extension.id}"`;
    return `{"schemas":[${schemas}],"id":"${id}",${profile.slice(1, -1)},${JSON.stringify(this.derived(id, user)).slice(1)}`;
  }

  /** The attributes that are not in the profile. */
  private derived(id: string, user: User | ListedUser): JsonObject {
    const groups = user.groups.map(([groupId, display]) => {
      const value = GROUP_IDS.format(groupId);
      return { value, $ref: this.locations.of(GROUP, value), display, type: 'direct' };
    });
    return {
      active: user.licence.active,
      userType: user.licence.userType,
      groups: groups.length > 0 ? groups : undefined,
      meta: this.locations.meta(USER, id, user),
    };
  }
}
