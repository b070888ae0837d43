import { Column, Entity, PrimaryColumn } from 'typeorm';
import { INTEGER, JSON_TEXT, NULLABLE_TEXT } from '../../database/columns';

/** A `dueAt` that has come by every clock. */
export const AT_ONCE = '';

/** How far the checks of a workspace have come. It changes only under the workspace's lock. */
@Entity('alert_watches')
export class Watch {
  @PrimaryColumn(INTEGER) workspaceId!: number;
  /** The events up to this one have been checked. */
  @Column(INTEGER) seq!: number;
  /** When every rule is to run again, whether or not anything has happened. */
  @Column('text') dueAt!: string;
  /** Of the provider's. Accurate to a minute. */
  @Column(NULLABLE_TEXT) lastRequestAt!: string | null;
  /** For the next check: the users whom the provider has deactivated although they were inactive. */
  @Column(JSON_TEXT) confirmedLeavers!: number[];

  // The rest is for data that is older than alerts, which is looked through once.

  /** The events up to this one are history: they count only if they have left someone with access. */
  @Column(INTEGER) historyEnd!: number;
  /** Set while the users above this id have yet to be compared. */
  @Column({ ...INTEGER, nullable: true }) scannedUserId!: number | null;
  /** Set while the request log's failures up to this id have yet to be read. */
  @Column({ ...INTEGER, nullable: true }) requestLogEnd!: number | null;
}
