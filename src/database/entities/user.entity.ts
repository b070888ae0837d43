import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { UserType } from './workspace.entity';

/** Who chose a user's type: the provider, the plan, or the plan for want of a better seat. */
export type UserTypeOrigin = 'stated' | 'plan' | 'fallback';

@Entity('users')
export class UserRow {
  @PrimaryColumn('bigint') id!: number;
  @Column('bigint') workspace_id!: number;
  @Column('text') user_name!: string;
  @Column('text') user_name_key!: string;
  @Column('text', { nullable: true }) external_id_key!: string | null;
  @Column('boolean') active!: boolean;
  @Column('text') user_type!: UserType;
  @Column('text') user_type_origin!: UserTypeOrigin;
  @Column('text') role!: string;
  @Column('bigint') version!: number;
  @Column('text') created_at!: string;
  @Column('text') modified_at!: string;
  /** The attributes as JSON, as they are returned. */
  @Column('text') profile!: string;
  /** The same attributes in the form in which they are compared and sorted. */
  @Column('json') search!: string;
}

/** The index that answers "who has this e-mail address?". */
@Entity('user_emails')
export class UserEmailRow {
  @PrimaryColumn('bigint') workspace_id!: number;
  @PrimaryColumn('text') value_key!: string;
  @PrimaryColumn('bigint') user_id!: number;
}
