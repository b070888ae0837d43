import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { INTEGER } from '../database/columns';

/** As the index has it, which only a query that repeats it can use. */
export const IS_APP_EVENT = "substr(type, 1, 4) = 'app.'";

export const EVENT_KEY = ['audit_events', 'workspace_id', 'seq'] as const;

@Entity('audit_events')
@Index('audit_events_by_type', ['type', 'workspaceId', 'seq'])
@Index('audit_events_by_target', ['targetId', 'workspaceId', 'seq'])
@Index('audit_events_by_actor', ['actorId', 'workspaceId', 'seq'])
@Index('audit_events_of_app', ['workspaceId', 'seq'], { where: IS_APP_EVENT })
export class AuditEvent {
  @PrimaryColumn(INTEGER) workspaceId!: number;
  @PrimaryColumn(INTEGER) seq!: number;
  @Column('text') id!: string;
  @Column('text') time!: string;
  @Column('text') type!: string;
  @Column('text') actorType!: string;
  @Column('text') actorId!: string;
  @Column('text') targetType!: string;
  @Column('text') targetId!: string;
  @Column('text') requestId!: string;
  /** The canonical JSON that the digest is of. Null, like the salt, once erased. */
  @Column('text', { nullable: true }) details!: string | null;
  @Column('text', { nullable: true }) salt!: string | null;
  @Column('text') detailsDigest!: string;
  @Column('text') prevHash!: string;
  @Column('text') hash!: string;
}
