import { ApiProperty } from '@nestjs/swagger';
import { TextListDto } from '../../common/http/list.dto';
import { HEALTH } from '../../workspaces/workspace-query.dto';
import type { Health } from '../../workspaces/workspace.entity';
import type { AlertKind, Severity } from '../alert.kinds';
import { ALERT_KINDS, SEVERITIES } from '../alert.kinds';

class HealthCountsDto {
  @ApiProperty({ type: 'integer' }) critical!: number;
  @ApiProperty({ type: 'integer' }) warning!: number;
  @ApiProperty({ type: 'integer' }) ok!: number;
  @ApiProperty({ type: 'integer' }) not_connected!: number;
}

class AlertCountDto {
  @ApiProperty({ enum: ALERT_KINDS }) kind!: AlertKind;
  @ApiProperty({ enum: SEVERITIES }) severity!: Severity;
  @ApiProperty() title!: string;
  @ApiProperty({ type: 'integer' }) count!: number;
}

export class FleetEntryDto {
  @ApiProperty() slug!: string;
  @ApiProperty() name!: string;
  @ApiProperty(HEALTH) health!: Health;
  @ApiProperty({ type: [AlertCountDto], description: 'The open ones by kind, critical first.' })
  alerts!: AlertCountDto[];
  @ApiProperty({ type: 'integer' }) users!: number;
  @ApiProperty({
    type: String,
    format: 'date-time',
    nullable: true,
    description: "Of the provider's. Accurate to a minute.",
  })
  lastRequestAt!: string | null;
}

export class FleetDto extends TextListDto {
  @ApiProperty({ description: 'Of all workspaces, whatever the query.' }) counts!: HealthCountsDto;
  @ApiProperty({ type: [AlertCountDto], description: "The installation's own open alerts." })
  installation!: AlertCountDto[];
  @ApiProperty({ type: [FleetEntryDto] }) data!: FleetEntryDto[];
}
