import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { INTEGER, JSON_TEXT } from '../database/columns';
import { Workspace } from '../workspaces/workspace.entity';

export const WEBHOOK_FORMATS = ['muster', 'slack'] as const;
export type WebhookFormat = (typeof WEBHOOK_FORMATS)[number];

@Entity('webhooks')
@Index('webhooks_by_workspace', ['workspaceId', 'id'])
export class Webhook {
  @PrimaryColumn('text') id!: string;
  @Column(INTEGER) @ForeignKey(() => Workspace) workspaceId!: number;
  @Column('text') url!: string;
  /** Event types and families, or null for all of them. */
  @Column({ ...JSON_TEXT, nullable: true }) types!: string[] | null;
  @Column('text', { default: 'muster' }) format!: WebhookFormat;
  /** The most events in one delivery. */
  @Column({ ...INTEGER, default: 1 }) batchSize!: number;
  @Column('text') createdAt!: string;
  /** Null while the endpoint is enabled. */
  @Column('text', { nullable: true }) disabledReason!: string | null;
  /** True if Muster has disabled it, and not an administrator. */
  @Column('boolean', { default: false }) isGivenUp!: boolean;

  @Column('text') sealedSecret!: string;
  @Column('text', { nullable: true }) sealedOldSecret!: string | null;
  @Column('text', { nullable: true }) oldSecretExpiresAt!: string | null;

  /** Every event up to this one was delivered, or is not of the endpoint's types. An installation-wide one has its place in the installation's log here, and a cursor for each workspace. */
  @Column(INTEGER) deliveredSeq!: number;
  /** Its place in the schedule of retries. */
  @Column(INTEGER) failures!: number;
  /** Failed attempts in a row. Unlike `failures`, it counts those for which the receiver named its own wait. */
  @Column({ ...INTEGER, default: 0 }) failedAttempts!: number;
  /** When the wait after the last failure ends, and its whole length. */
  @Column('text') nextAttemptAt!: string;
  @Column({ ...INTEGER, default: 0 }) retryDelayMs!: number;
  /** Rises with each change by an administrator, so that a sender can tell that it is out of date. */
  @Column(INTEGER) revision!: number;
  @Column('text', { nullable: true }) leaseHolder!: string | null;
  @Column('text') leaseExpiresAt!: string;
}
