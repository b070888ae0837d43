import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('user_groups')
export class GroupRow {
  @PrimaryColumn('bigint') id!: number;
  @Column('bigint') workspace_id!: number;
  @Column('text') display_name!: string;
  @Column('text') display_name_key!: string;
  @Column('text', { nullable: true }) external_id!: string | null;
  @Column('text', { nullable: true }) external_id_key!: string | null;
  @Column('bigint') member_count!: number;
  @Column('bigint') version!: number;
  @Column('text') created_at!: string;
  @Column('text') modified_at!: string;
  /** The attributes in the form in which they are compared and sorted. */
  @Column('json') search!: string;
}

@Entity('group_members')
export class MembershipRow {
  @PrimaryColumn('bigint') group_id!: number;
  @PrimaryColumn('bigint') user_id!: number;
}
