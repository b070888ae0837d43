import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsIn } from 'class-validator';
import { Optional } from '../../common/http/validation';
import type { SeatCounts } from '../../workspaces/plan.entity';
import type { Fix } from './fix';

const TEXT_OR_NULL = { type: String, nullable: true } as const;
const TIME_OR_NULL = { ...TEXT_OR_NULL, format: 'date-time' } as const;
const FIX = {
  type: 'object',
  additionalProperties: true,
  nullable: true,
  description: 'A setting that would avoid it, and that the workspace does not have.',
  example: { requireName: false },
} as const;

export class OpenLeaverDto {
  @ApiProperty() userId!: string;
  @ApiProperty() userName!: string;
  @ApiProperty({
    ...TEXT_OR_NULL,
    description: 'The group that they were to leave. Null if they were to lose all access.',
  })
  group!: string | null;
  @ApiProperty() reason!: string;
  @ApiProperty({ format: 'date-time', description: 'Of the latest refusal.' }) time!: string;
  @ApiProperty({ description: 'Whether the alert about it has been dismissed.' })
  dismissed!: boolean;
  @ApiProperty(FIX) fix!: Fix | null;
}

export class OccurrenceDto {
  @ApiProperty({ description: 'A user or group, or else the request.' }) subject!: string;
  @ApiProperty() message!: string;
  @ApiProperty({ format: 'date-time' }) time!: string;
  @ApiProperty() requestId!: string;
  @ApiProperty({ description: 'Whether what the request carried has arrived since.' })
  mended!: boolean;
}

export class CauseDto {
  @ApiProperty({ example: 'name_required' }) code!: string;
  @ApiProperty({ example: 'A first or last name is missing' }) title!: string;
  @ApiProperty({ enum: ['error', 'warning'] }) severity!: 'error' | 'warning';
  @ApiProperty({ description: 'What to change.' }) advice!: string;
  @ApiProperty(FIX) fix!: Fix | null;
  @ApiProperty({
    enum: ['open', 'retry', 'mended'],
    description: '`retry`: the setting has been changed, and the requests have yet to come again.',
  })
  state!: 'open' | 'retry' | 'mended';
  @ApiProperty({ type: 'integer' }) requests!: number;
  @ApiProperty({ type: 'integer', description: 'How many subjects it has.' }) affected!: number;
  @ApiProperty({
    type: [OccurrenceDto],
    description: 'The latest for each of up to 20 subjects, open ones first.',
  })
  occurrences!: OccurrenceDto[];
}

export class ProblemsDto {
  @ApiProperty({
    type: 'integer',
    description:
      'Refused deactivations, deletions and removals whose user still has that access, and the active twins of leavers.',
  })
  openLeavers!: number;
  @ApiProperty({ type: [OpenLeaverDto], description: 'The latest 100 of them.' })
  leavers!: OpenLeaverDto[];
  @ApiProperty({ type: [CauseDto], description: 'Up to 50, the most pressing first.' })
  causes!: CauseDto[];
}

export class SummaryQueryDto {
  @ApiPropertyOptional({
    enum: ['minute', 'hour'],
    description: 'The last 60 minutes or, unless given, the last 24 hours.',
  })
  @Optional()
  @IsIn(['minute', 'hour'])
  by?: 'minute' | 'hour';
}

class PeriodDto {
  @ApiProperty({ format: 'date-time' }) start!: string;
  @ApiProperty({ type: 'integer' }) requests!: number;
  @ApiProperty({ type: 'integer' }) failures!: number;
}

export class SummaryDto {
  @ApiProperty({ type: 'integer' }) users!: number;
  @ApiProperty({ type: 'integer' }) groups!: number;
  @ApiProperty({
    type: 'object',
    additionalProperties: { type: 'integer' },
    description: 'How many wait for each licence type.',
  })
  waiting!: SeatCounts;
  @ApiProperty({ type: 'integer', description: 'As in the problems.' }) openLeavers!: number;
  @ApiProperty(TIME_OR_NULL) lastSuccessAt!: string | null;
  @ApiProperty(TIME_OR_NULL) lastFailureAt!: string | null;
  @ApiProperty({
    type: [PeriodDto],
    description: 'Oldest first, of the requests that the log still has.',
  })
  periods!: PeriodDto[];
}
