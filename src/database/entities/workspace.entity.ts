import { Column, Entity, PrimaryColumn } from 'typeorm';

export const USER_TYPES = ['regular', 'read-only', 'billing'] as const;
export type UserType = (typeof USER_TYPES)[number];

export const WHEN_FULL = ['reject', 'read-only'] as const;
export type WhenFull = (typeof WHEN_FULL)[number];

/** A tenant. Its writes take turns on this row, which therefore holds all that must stay exact. */
@Entity('workspaces')
export class WorkspaceRow {
  @PrimaryColumn('bigint') id!: number;
  @Column('text') slug!: string;
  @Column('text') name!: string;
  @Column('bigint', { nullable: true }) owner_id!: number | null;
  @Column('text') created_at!: string;

  @Column('boolean') scim_enabled!: boolean;
  @Column('text') default_role!: string;
  @Column('boolean') require_email_user_name!: boolean;
  @Column('boolean') require_name!: boolean;

  @Column('text') default_user_type!: UserType;
  @Column('text') when_full!: WhenFull;
  @Column('bigint', { nullable: true }) regular_limit!: number | null;
  @Column('bigint', { nullable: true }) read_only_limit!: number | null;
  @Column('bigint', { nullable: true }) billing_limit!: number | null;
  @Column('bigint') regular_used!: number;
  @Column('bigint') read_only_used!: number;
  @Column('bigint') billing_used!: number;

  @Column('bigint') user_count!: number;
  @Column('bigint') user_deletions!: number;
  @Column('bigint') group_count!: number;
  @Column('bigint') group_deletions!: number;

  /** The head of the audit chain. */
  @Column('bigint') audit_seq!: number;
  @Column('text') audit_hash!: string;
  @Column('text') audit_time!: string;
}
