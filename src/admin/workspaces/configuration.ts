import { defined } from '../../common/collections';
import { Fault } from '../../common/fault';
import { quote } from '../../common/text';
import { DEFAULT_PLAN, mergePlan, requireType } from '../../licensing/plan.rules';
import { typesOf } from '../../licensing/seats';
import { USER_IDS } from '../../schema/ids';
import type { Workspace, WorkspaceSettings } from '../../workspaces/workspace.entity';
import type { UpdateWorkspaceDto, WorkspaceDto } from './workspaces.dto';

/** What an administrator can set. */
export type Configuration = Pick<Workspace, 'name' | 'plan' | 'settings'>;

export const DEFAULTS: Configuration = {
  name: '',
  plan: DEFAULT_PLAN,
  settings: {
    scimEnabled: true,
    defaultRole: 'member',
    requireEmailUserName: true,
    requireName: true,
    deactivateDespiteErrors: false,
    skipUnknownPaths: false,
    clearMembersWhenOmitted: false,
    userTypeAliases: {},
    unknownUserType: 'reject',
    roles: [],
    matchBy: [],
    advertiseCursors: true,
    removalThreshold: { count: 10, percent: 20 },
    silenceDays: 30,
  },
};

/** Those about a provider's habits, which are the customer's to choose. */
const SETUP_SETTINGS: readonly string[] = [
  'requireName',
  'requireEmailUserName',
  'deactivateDespiteErrors',
  'skipUnknownPaths',
  'clearMembersWhenOmitted',
  'userTypeAliases',
  'unknownUserType',
] satisfies (keyof WorkspaceSettings)[];

export function requireSetupMayChange({ settings, ...rest }: UpdateWorkspaceDto): void {
  const [other] = [
    ...Object.keys(defined(rest)),
    ...Object.keys(defined(settings)).filter((name) => !SETUP_SETTINGS.includes(name)),
  ];
  if (other)
    throw new Fault(
      'insufficient_scope',
      `A set-up link cannot change ${other}. Ask whoever sent it.`,
    );
}

/** The configuration with a request's changes, as plain objects. */
export function merge(
  base: Configuration,
  { name, plan, settings }: UpdateWorkspaceDto,
): Configuration {
  const merged = {
    name: name ?? base.name,
    plan: mergePlan(base.plan, plan),
    settings: {
      ...base.settings,
      ...defined(settings),
      removalThreshold: {
        ...base.settings.removalThreshold,
        ...defined(settings?.removalThreshold),
      },
    },
  };
  for (const [word, type] of Object.entries(merged.settings.userTypeAliases))
    requireType(`settings.userTypeAliases ${quote(word)}`, type, typesOf(merged.plan), base.plan);
  return merged;
}

export function ownerIdOf({ ownerId }: Workspace): string | null {
  return ownerId === null ? null : USER_IDS.format(ownerId);
}

export function toWorkspaceDto(workspace: Workspace): WorkspaceDto {
  const { slug, health, createdAt } = workspace;
  return { slug, ...merge(workspace, {}), ownerId: ownerIdOf(workspace), health, createdAt };
}
