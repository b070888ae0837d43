import { AuditEventRow, RecentRefusalRow } from './audit-event.entity';
import { GroupRow, MembershipRow } from './group.entity';
import { InstallationRow } from './installation.entity';
import { RequestRow } from './request.entity';
import { TokenRow } from './token.entity';
import { UserEmailRow, UserRow } from './user.entity';
import { DeliveryRow, WebhookRow } from './webhook.entity';
import { WorkspaceRow } from './workspace.entity';

/**
 * Every table, each after those it refers to. Properties are named as their columns, so an entity
 * is also the type of a raw row.
 */
export const ENTITIES = [
  InstallationRow,
  WorkspaceRow,
  UserRow,
  UserEmailRow,
  GroupRow,
  MembershipRow,
  AuditEventRow,
  RecentRefusalRow,
  TokenRow,
  WebhookRow,
  DeliveryRow,
  RequestRow,
];
