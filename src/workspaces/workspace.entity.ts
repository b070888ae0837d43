import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { GENERATED_ID, INTEGER, JSON_TEXT, NULLABLE_TEXT } from '../database/columns';
import { Plan, type SeatCounts } from './plan.entity';

/** The row that stands for the installation. It gives the installation's tokens and webhooks a lock and a log. */
export const INSTALLATION_ID = 0;

export const MATCH_KEYS = ['email', 'externalId'] as const;
export type MatchKey = (typeof MATCH_KEYS)[number];

/** The worst comes first. */
export const HEALTHS = ['critical', 'warning', 'ok', 'not_connected'] as const;
export type Health = (typeof HEALTHS)[number];

/** A mass removal reaches both numbers. The percentage is of those who were active. */
export interface RemovalThreshold {
  readonly count: number;
  readonly percent: number;
}

export class WorkspaceSettings {
  @Column('boolean') readonly scimEnabled!: boolean;
  @Column('text') readonly defaultRole!: string;
  @Column('boolean') readonly requireEmailUserName!: boolean;
  @Column('boolean') readonly requireName!: boolean;
  @Column('boolean', { default: false }) readonly deactivateDespiteErrors!: boolean;
  @Column('boolean', { default: false }) readonly skipUnknownPaths!: boolean;
  @Column('boolean', { default: false }) readonly clearMembersWhenOmitted!: boolean;
  @Column({ ...JSON_TEXT, default: '{}' }) readonly userTypeAliases!: Record<string, string>;
  @Column('text', { default: 'reject' }) readonly unknownUserType!: 'reject' | 'plan';
  /** Those that a set-up link may give by rules. */
  @Column({ ...JSON_TEXT, default: '[]' }) readonly roles!: string[];
  /** The ways, beside the `userName`, in which a provider's create finds an existing user. */
  @Column({ ...JSON_TEXT, default: '[]' }) readonly matchBy!: MatchKey[];
  @Column('boolean', { default: true }) readonly advertiseCursors!: boolean;
  @Column({ ...JSON_TEXT, default: '{"count":10,"percent":20}' })
  readonly removalThreshold!: RemovalThreshold;
  /** After how many days a provider's silence is an alert. Null for never. */
  @Column({ ...INTEGER, nullable: true, default: 30 }) readonly silenceDays!: number | null;
}

/**
 * A tenant. Its writes are serialised on this row, which therefore holds all that must stay exact.
 * The embedded objects are replaced and never changed, so a shallow copy of the row is a snapshot.
 */
@Entity('workspaces')
@Index('workspaces_unsettled', ['rulesCursor'], { where: 'rules_cursor IS NOT NULL' })
@Index('workspaces_to_purge', ['purgeAt'], { where: 'purge_at IS NOT NULL' })
@Index('workspaces_by_health', ['health', 'slug'])
export class Workspace {
  @PrimaryColumn(GENERATED_ID) readonly id!: number;
  @Column('text', { unique: true }) readonly slug!: string;
  @Column('text') readonly name!: string;
  @Column({ ...INTEGER, nullable: true }) readonly ownerId!: number | null;
  @Column('text') readonly createdAt!: string;
  /** A deleted workspace's row stays, and so its slug stays taken. */
  @Column(NULLABLE_TEXT) readonly deletedAt!: string | null;
  /** Set while a deleted workspace still has data: when to start removing it. */
  @Column(NULLABLE_TEXT) readonly purgeAt!: string | null;

  /** It changes in the commit that opens or closes an alert. */
  @Column('text', { default: 'not_connected' }) readonly health!: Health;

  @Column(() => WorkspaceSettings, { prefix: false }) readonly settings!: WorkspaceSettings;
  @Column(() => Plan, { prefix: false }) readonly plan!: Plan;
  /** The active users of each type. */
  @Column({ ...JSON_TEXT, default: '{}' }) readonly seatsUsed!: SeatCounts;
  /** Those who wait for each type, counted by the type that they hold meanwhile. */
  @Column({ ...JSON_TEXT, default: '{}' }) readonly seatsAwaited!: Readonly<
    Partial<Record<string, SeatCounts>>
  >;

  /** New with each change of the extensions, or of the rules, so that they can be cached. Null for none. */
  @Column(NULLABLE_TEXT) readonly schemaRevision!: string | null;
  @Column(NULLABLE_TEXT) readonly rulesRevision!: string | null;
  /** Set while there is work to finish: the users above this id have yet to follow the rules. */
  @Column({ ...INTEGER, nullable: true }) readonly rulesCursor!: number | null;

  @Column({ ...INTEGER, default: 0 }) readonly userCount!: number;
  /** This and `groupDeletions` only tell bookmarks that rows have gone, so a restore changes them too. */
  @Column({ ...INTEGER, default: 0 }) readonly userDeletions!: number;
  @Column({ ...INTEGER, default: 0 }) readonly groupCount!: number;
  @Column({ ...INTEGER, default: 0 }) readonly groupDeletions!: number;

  /** The head of the audit chain. */
  @Column({ ...INTEGER, default: 0 }) readonly auditSeq!: number;
  @Column('text') readonly auditHash!: string;
  @Column('text') readonly auditTime!: string;
  /** The `seq` of each event whose time is before that of the event before it. */
  @Column({ ...JSON_TEXT, default: '[]' }) readonly auditTimeDrops!: readonly number[];
}
