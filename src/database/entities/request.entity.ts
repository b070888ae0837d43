import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('request_log')
export class RequestRow {
  @PrimaryColumn('bigint') id!: number;
  @Column('bigint') workspace_id!: number;
  @Column('text') time!: string;
  @Column('text') request_id!: string;
  @Column('text') method!: string;
  @Column('text') path!: string;
  @Column('bigint') status!: number;
  /** Also true of a Bulk request that answered 200 with a failed operation. */
  @Column('boolean') failed!: boolean;
  @Column('bigint') duration_us!: number;
  /** The users concerned, each between commas: `,7,12,`. */
  @Column('text', { nullable: true }) user_ids!: string | null;
  @Column('text', { nullable: true }) body!: string | null;
  @Column('text', { nullable: true }) error!: string | null;
  /** A JSON list of texts. */
  @Column('text', { nullable: true }) warnings!: string | null;
}
