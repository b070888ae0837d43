import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { INTEGER } from '../../database/columns';

export type EvidenceKind = 'leaver_has_access' | 'possible_duplicate';

/** One reason for an alert about a user or a group. It outlives the event that it comes from. */
@Entity('alert_evidence')
@Index('alert_evidence_by_other', ['other', 'workspaceId'])
export class Evidence {
  @PrimaryColumn(INTEGER) workspaceId!: number;
  @PrimaryColumn('text') kind!: EvidenceKind;
  /** The id of the alert's target. */
  @PrimaryColumn('text') subject!: string;
  @PrimaryColumn('text') reason!: 'refused' | 'group' | 'twin' | 'external_id' | 'two_users';
  /** The id of the group or of the other user, or else empty. */
  @PrimaryColumn('text') other!: string;
  /** Of the event. The same reason with a higher one has happened anew. */
  @Column(INTEGER) seq!: number;
  @Column('text') time!: string;
  @Column('boolean') isDismissed!: boolean;
  /** True while an inactive user is in a group that they were to leave. It matters again if they are reactivated. */
  @Column('boolean') isDormant!: boolean;
}

export type NewEvidence = Pick<Evidence, 'subject' | 'reason' | 'other' | 'seq' | 'time'>;
