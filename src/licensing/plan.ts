import {
  USER_TYPES,
  type UserType,
  type WhenFull,
  type WorkspaceRow,
} from '../database/entities/workspace.entity';

export interface Plan {
  /** Null is unlimited. */
  readonly seats: Readonly<Record<UserType, number | null>>;
  readonly defaultUserType: UserType;
  readonly whenFull: WhenFull;
}

export const DEFAULT_PLAN: Plan = {
  seats: { regular: null, 'read-only': null, billing: null },
  defaultUserType: 'regular',
  whenFull: 'reject',
};

export const SEAT_COLUMNS = {
  regular: { limit: 'regular_limit', used: 'regular_used' },
  'read-only': { limit: 'read_only_limit', used: 'read_only_used' },
  billing: { limit: 'billing_limit', used: 'billing_used' },
} as const;

export function byUserType<Value>(valueOf: (type: UserType) => Value): Record<UserType, Value> {
  return Object.fromEntries(USER_TYPES.map((type) => [type, valueOf(type)])) as Record<
    UserType,
    Value
  >;
}

export function planOf(workspace: WorkspaceRow): Plan {
  return {
    seats: byUserType((type) => workspace[SEAT_COLUMNS[type].limit]),
    defaultUserType: workspace.default_user_type,
    whenFull: workspace.when_full,
  };
}

export function planColumns({ seats, defaultUserType, whenFull }: Plan): Partial<WorkspaceRow> {
  return {
    ...Object.fromEntries(USER_TYPES.map((type) => [SEAT_COLUMNS[type].limit, seats[type]])),
    default_user_type: defaultUserType,
    when_full: whenFull,
  };
}
