import { compareText } from '../../common/text';
import { WorkspaceSettings } from '../../workspaces/workspace.entity';
import { meaningOf } from '../request-log/notices';
import { outstanding } from './fix';
import { CauseDto, OccurrenceDto } from './problems.dto';

const [MAX_CAUSES, MAX_OCCURRENCES] = [50, 20];
const STATES = ['open', 'retry', 'mended'];

export interface Occurrence
  extends OccurrenceDto, Pick<CauseDto, 'code' | 'severity' | 'requests'> {
  readonly userId: number | null;
}

interface Tally {
  requests: number;
  /** For each subject, the latest that is still open, or else the latest. */
  readonly bySubject: Map<string | number, Occurrence>;
}

export interface Cause extends CauseDto {
  occurrences: Occurrence[];
}

/** Groups failures and warnings by their code. */
export class Causes {
  private readonly tallies = new Map<string, Tally>();

  add(occurrence: Occurrence): void {
    const { severity, code, userId, subject, requests } = occurrence;
    const tally: Tally = this.tallies.get(severity + code) ?? { requests: 0, bySubject: new Map() };
    this.tallies.set(severity + code, tally);
    tally.requests += requests;
    const other = tally.bySubject.get(userId ?? subject);
    if (!other || byUrgency(occurrence, other) < 0)
      tally.bySubject.set(userId ?? subject, occurrence);
  }

  /** The most pressing first. */
  list(settings: WorkspaceSettings): Cause[] {
    const latestOf = ({ occurrences }: Cause): string => occurrences[0]?.time ?? '';
    return [...this.tallies.values()]
      .flatMap((tally) => toCause(tally, settings))
      .sort(
        (a, b) =>
          STATES.indexOf(a.state) - STATES.indexOf(b.state) ||
          a.severity.localeCompare(b.severity) ||
          b.affected - a.affected ||
          compareText(latestOf(b), latestOf(a)),
      )
      .slice(0, MAX_CAUSES);
  }
}

function byUrgency(one: Occurrence, other: Occurrence): number {
  return Number(one.mended) - Number(other.mended) || compareText(other.time, one.time);
}

function toCause({ requests, bySubject }: Tally, settings: WorkspaceSettings): Cause[] {
  const all = [...bySubject.values()].sort(byUrgency);
  if (!all[0]) return [];
  const { code, severity, mended } = all[0];
  const { title, advice, fix } = meaningOf(code);
  const offered = outstanding(fix, settings);
  const state = mended ? 'mended' : fix && !offered ? 'retry' : 'open';
  return [
    {
      code,
      title,
      severity,
      advice,
      fix: offered,
      state,
      requests,
      affected: all.length,
      occurrences: all.slice(0, MAX_OCCURRENCES),
    },
  ];
}
