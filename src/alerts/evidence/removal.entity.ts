import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { INTEGER, NULLABLE_TEXT } from '../../database/columns';

/** A user whom a provider has deactivated or deleted, and who is not back. It is kept for an hour or two, or while an alert lists them. */
@Entity('recent_removals')
@Index('recent_removals_by_name', ['workspaceId', 'nameDigest'], {
  where: 'name_digest IS NOT NULL',
})
export class Removal {
  @PrimaryColumn(INTEGER) workspaceId!: number;
  @PrimaryColumn(INTEGER) userId!: number;
  @Column('text') time!: string;
  /** A deleted user comes back with a new id, so they are recognised by a keyed digest of their name. */
  @Column(NULLABLE_TEXT) nameDigest!: string | null;
  @Column('boolean') isMass!: boolean;
}
