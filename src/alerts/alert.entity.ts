import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { INTEGER, JSON_TEXT, NULLABLE_TEXT } from '../database/columns';
import type { AlertKind, Severity } from './alert.kinds';

export const ALERT_STATES = ['open', 'resolved', 'dismissed'] as const;
export type AlertState = (typeof ALERT_STATES)[number];

export const MAX_USER_IDS = 1000;

/** It holds ids and no names, so an erasure has nothing to change in it. */
@Entity('alerts')
@Index('alerts_current', ['workspaceId', 'kind', 'targetId'], { unique: true, where: 'is_current' })
@Index('alerts_by_workspace', ['workspaceId', 'state', 'severity', 'openedAt', 'id'])
@Index('alerts_by_state', ['state', 'severity', 'openedAt', 'id'])
export class Alert {
  @PrimaryColumn('text') id!: string;
  @Column(INTEGER) workspaceId!: number;
  @Column('text') kind!: AlertKind;
  @Column('text') severity!: Severity;
  @Column('text') state!: AlertState;
  @Column('text') targetType!: string;
  @Column('text') targetId!: string;
  @Column(JSON_TEXT) userIds!: string[];
  /** What its rule needs to describe it. */
  @Column(JSON_TEXT) facts!: object;
  /** See `Finding.grade`. */
  @Column(INTEGER) grade!: number;
  /** True while it is open, or is dismissed and its cause has not ended. No second alert opens beside it. */
  @Column('boolean') isCurrent!: boolean;
  @Column('text') openedAt!: string;
  @Column(NULLABLE_TEXT) closedAt!: string | null;
}

/** An alert as its own rule knows it. */
export type AlertWith<Facts> = Alert & { readonly facts: Facts };
