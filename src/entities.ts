import { IdempotencyKey } from './admin/app-events/idempotency-key.entity';
import { Alert } from './alerts/alert.entity';
import { Watch } from './alerts/checks/watch.entity';
import { Evidence } from './alerts/evidence/evidence.entity';
import { Removal } from './alerts/evidence/removal.entity';
import { Failure } from './alerts/failures/failure.entity';
import { RequestEntry } from './alerts/request-log/request-entry.entity';
import { AuditEvent } from './audit/audit-event.entity';
import { RecentRefusal } from './audit/recent-refusal.entity';
import { AccessToken } from './auth/oauth/access-token.entity';
import { OAuthClient } from './auth/oauth/client.entity';
import { Token } from './auth/token.entity';
import { Rule } from './rules/rule.entity';
import { Extension } from './schema/extension.entity';
import { Group } from './users/groups/group.entity';
import { Membership } from './users/groups/membership.entity';
import { UserEmail } from './users/user-email.entity';
import { User } from './users/user.entity';
import { Delivery } from './webhooks/delivery.entity';
import { WebhookCursor } from './webhooks/webhook-cursor.entity';
import { Webhook } from './webhooks/webhook.entity';
import { InstallationEntry } from './workspaces/installation/installation.entity';
import { RetiredId } from './workspaces/retired-id.entity';
import { Workspace } from './workspaces/workspace.entity';

/** Every entity, each after those that it refers to. */
export const ENTITIES = [
  InstallationEntry,
  Workspace,
  Extension,
  Rule,
  User,
  UserEmail,
  Group,
  Membership,
  RetiredId,
  AuditEvent,
  RecentRefusal,
  IdempotencyKey,
  Token,
  OAuthClient,
  AccessToken,
  Webhook,
  WebhookCursor,
  Delivery,
  RequestEntry,
  Failure,
  Alert,
  Watch,
  Evidence,
  Removal,
];
