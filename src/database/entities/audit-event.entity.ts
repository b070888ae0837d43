import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('audit_events')
export class AuditEventRow {
  @PrimaryColumn('bigint') workspace_id!: number;
  @PrimaryColumn('bigint') seq!: number;
  @Column('text') id!: string;
  @Column('text') time!: string;
  @Column('text') type!: string;
  @Column('text') actor_type!: string;
  @Column('text') actor_id!: string;
  @Column('text') target_type!: string;
  @Column('text') target_id!: string;
  @Column('text') request_id!: string;
  /** Canonical JSON. Null, like the salt, once erased. */
  @Column('text', { nullable: true }) details!: string | null;
  @Column('text', { nullable: true }) salt!: string | null;
  @Column('text') details_digest!: string;
  @Column('text') prev_hash!: string;
  @Column('text') hash!: string;
}

/** A refusal that was recorded lately, so that its repeats are not. */
@Entity('recent_refusals')
export class RecentRefusalRow {
  @PrimaryColumn('bigint') workspace_id!: number;
  @PrimaryColumn('text') fingerprint!: string;
  @Column('text') expires_at!: string;
}
