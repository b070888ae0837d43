import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('webhooks')
export class WebhookRow {
  @PrimaryColumn('text') id!: string;
  @Column('bigint') workspace_id!: number;
  @Column('text') url!: string;
  /** A JSON list of event types, or null for all of them. */
  @Column('text', { nullable: true }) types!: string | null;
  @Column('text') created_at!: string;
  /** Null while the endpoint is enabled. */
  @Column('text', { nullable: true }) disabled_reason!: string | null;

  @Column('text') sealed_secret!: string;
  @Column('text', { nullable: true }) sealed_old_secret!: string | null;
  @Column('text', { nullable: true }) old_secret_expires_at!: string | null;

  /** Every event up to this one was delivered, or is not of the endpoint's types. */
  @Column('bigint') delivered_seq!: number;
  @Column('bigint') failures!: number;
  @Column('text') next_attempt_at!: string;
  /** Rises with each change by an administrator, so that a sender can tell that it is out of date. */
  @Column('bigint') revision!: number;
  @Column('text', { nullable: true }) lease_holder!: string | null;
  @Column('text') lease_expires_at!: string;
}

/** One attempt. It holds neither the payload nor the answer's body, so no personal data. */
@Entity('webhook_deliveries')
export class DeliveryRow {
  @PrimaryColumn('bigint') id!: number;
  @Column('text') webhook_id!: string;
  @Column('bigint') seq!: number;
  @Column('text') event_id!: string;
  @Column('text') event_type!: string;
  @Column('bigint') attempt!: number;
  @Column('text') time!: string;
  @Column('bigint') duration_ms!: number;
  @Column('bigint', { nullable: true }) status!: number | null;
  @Column('text', { nullable: true }) error!: string | null;
}
