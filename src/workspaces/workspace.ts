import { defined } from '../common/collections';
import type { WorkspaceRow } from '../database/entities/workspace.entity';
import { DEFAULT_PLAN, type Plan, planColumns, planOf } from '../licensing/plan';
import { USER_IDS } from '../schema/ids';
import type { UpdateWorkspaceDto, WorkspaceDto, WorkspaceSettingsDto } from './workspaces.dto';

/** What an administrator can set. */
export interface Configuration {
  readonly name: string;
  readonly plan: Plan;
  readonly settings: Required<WorkspaceSettingsDto>;
}

export const DEFAULTS: Configuration = {
  name: '',
  plan: DEFAULT_PLAN,
  settings: {
    scimEnabled: true,
    defaultRole: 'member',
    requireEmailUserName: true,
    requireName: true,
  },
};

export function merge(
  base: Configuration,
  { name, plan, settings }: UpdateWorkspaceDto,
): Configuration {
  return {
    name: name ?? base.name,
    plan: {
      ...base.plan,
      ...defined(plan),
      seats: { ...base.plan.seats, ...defined(plan?.seats) },
    },
    settings: { ...base.settings, ...defined(settings) },
  };
}

export function configurationOf(row: WorkspaceRow): Configuration {
  return {
    name: row.name,
    plan: planOf(row),
    settings: {
      scimEnabled: row.scim_enabled,
      defaultRole: row.default_role,
      requireEmailUserName: row.require_email_user_name,
      requireName: row.require_name,
    },
  };
}

export function configurationColumns({
  name,
  plan,
  settings,
}: Configuration): Partial<WorkspaceRow> {
  return {
    name,
    ...planColumns(plan),
    scim_enabled: settings.scimEnabled,
    default_role: settings.defaultRole,
    require_email_user_name: settings.requireEmailUserName,
    require_name: settings.requireName,
  };
}

export function ownerIdOf({ owner_id: id }: WorkspaceRow): string | null {
  return id === null ? null : USER_IDS.format(id);
}

export function toWorkspaceDto(row: WorkspaceRow): WorkspaceDto {
  return {
    slug: row.slug,
    ...configurationOf(row),
    ownerId: ownerIdOf(row),
    createdAt: row.created_at,
  };
}
