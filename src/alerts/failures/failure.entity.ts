import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import type { Notice } from '../../common/http/request-state';
import { INTEGER, JSON_TEXT, NULLABLE_TEXT } from '../../database/columns';

/** The subject of a failed read that any later success settles, such as one with an expired token. */
export const ANY_REQUEST = 'any';
/** The subject of a failed create, which is found by its names. */
export const BY_NAME = '';
/** The subject of the failures that there was no room to tell apart. Only a dismissal settles them. */
export const TOO_MANY = 'many';
/** The digest of a body that did not arrive whole, or was a part of a Bulk request. No other equals it. */
export const UNKNOWN_BODY = 'unknown';

/**
 * A provider's request that failed, and its repeats. Problems and alerts both read these rows. One
 * stays open until what the request carried has arrived, however long that takes.
 */
@Entity('request_failures')
@Index('request_failures_open', ['workspaceId', 'subject'], { where: 'NOT is_mended' })
export class Failure {
  @PrimaryColumn(INTEGER) workspaceId!: number;
  /** The same for each repeat. */
  @PrimaryColumn('text') key!: string;
  @Column('text') method!: string;
  @Column('text') code!: Notice['code'];
  /** The id of the user or group, or else `Call.subject` or one of the constants above. */
  @Column('text') subject!: string;
  @Column({ ...INTEGER, nullable: true }) userId!: number | null;
  /** The other user whose name a write to this one had. Null again once a check has seen it. */
  @Column({ ...INTEGER, nullable: true }) holderId!: number | null;

  // These three are keyed, so that they cannot be tested against guesses.
  @Column(NULLABLE_TEXT) nameDigest!: string | null;
  @Column(NULLABLE_TEXT) externalIdDigest!: string | null;
  /** Null if any later request of the same method and subject is to count as a repeat. */
  @Column(NULLABLE_TEXT) bodyDigest!: string | null;

  /** The attributes that have yet to arrive. Null if it is not known what the request carried. */
  @Column({ ...JSON_TEXT, nullable: true }) awaited!: string[] | null;
  /** True while a deactivation or deletion that it carried has yet to happen. */
  @Column('boolean') endsAccess!: boolean;
  /** True while it counts as a write that was refused unread. */
  @Column('boolean') isMissed!: boolean;
  @Column('boolean') isMended!: boolean;
  @Column('boolean') isDismissed!: boolean;

  @Column(INTEGER) requests!: number;
  @Column('text') openSince!: string;
  /** This and the rest are of the latest request. */
  @Column('text') time!: string;
  @Column('text') requestId!: string;
  /** These two can name a person. They are kept for as long as the request log keeps its entries. */
  @Column(NULLABLE_TEXT) label!: string | null;
  @Column(NULLABLE_TEXT) message!: string | null;
}
