import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsIn } from 'class-validator';
import { OptionalBody } from '../common/http/admin-validation.pipe';
import { TextListDto, TextPageQueryDto } from '../common/http/list.dto';
import { IsText, Optional } from '../common/http/validation';
import type { AlertAction } from './alert-rule';
import { ALERT_ACTIONS } from './alert-rule';
import type { AlertState } from './alert.entity';
import { ALERT_STATES } from './alert.entity';
import type { AlertKind, Severity } from './alert.kinds';
import { ALERT_KINDS, SEVERITIES } from './alert.kinds';

const TEXT_OR_NULL = { type: String, nullable: true } as const;
const KIND = { enum: ALERT_KINDS, description: 'Later releases may add kinds.' };

export class AlertQueryDto extends TextPageQueryDto {
  @ApiPropertyOptional({ enum: ALERT_STATES, default: 'open' })
  @IsIn(ALERT_STATES)
  state: AlertState = 'open';

  @ApiPropertyOptional(KIND) @Optional() @IsIn(ALERT_KINDS) kind?: AlertKind;
  @ApiPropertyOptional({ enum: SEVERITIES }) @Optional() @IsIn(SEVERITIES) severity?: Severity;
}

@OptionalBody
export class DismissalDto {
  @ApiPropertyOptional({
    example: 'The reorganisation was planned.',
    description: 'It goes into the event `alert.dismissed`.',
  })
  @Optional()
  @IsText(1000)
  note?: string;
}

class AlertTargetDto {
  @ApiProperty({ example: 'user' }) type!: string;
  @ApiProperty({ example: '7' }) id!: string;
}

class AlertUserDto {
  @ApiProperty() id!: string;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'Null once it has been erased.' }) userName!:
    string | null;
}

export class AlertDto {
  @ApiProperty() id!: string;
  @ApiProperty({ ...TEXT_OR_NULL, description: "A slug, or null for the installation's own." })
  workspace!: string | null;
  @ApiProperty(KIND) kind!: AlertKind;
  @ApiProperty({ enum: SEVERITIES }) severity!: Severity;
  @ApiProperty({ enum: ALERT_STATES }) state!: AlertState;
  @ApiProperty() target!: AlertTargetDto;
  @ApiProperty() title!: string;
  @ApiProperty({ description: 'What is wrong, and what to do.' }) detail!: string;
  @ApiProperty({
    ...TEXT_OR_NULL,
    enum: [...ALERT_ACTIONS, null],
    description: 'The one step that settles it, if there is one and the caller may take it.',
  })
  action!: AlertAction | null;
  @ApiProperty({ description: 'The first 1,000 of those whom it concerns.' }) userIds!: string[];
  @ApiProperty({
    type: [AlertUserDto],
    description: 'Their names. A list of alerts has the first 10 of each.',
  })
  users!: AlertUserDto[];
  @ApiProperty({ format: 'date-time' }) openedAt!: string;
  @ApiProperty({ ...TEXT_OR_NULL, format: 'date-time' }) closedAt!: string | null;
}

export class AlertListDto extends TextListDto {
  @ApiProperty({ type: [AlertDto] }) data!: AlertDto[];
}
