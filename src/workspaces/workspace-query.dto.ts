import { ApiPropertyOptional } from '@nestjs/swagger';
import { IsIn } from 'class-validator';
import { TextPageQueryDto } from '../common/http/list.dto';
import { IsText, Optional } from '../common/http/validation';
import type { Health } from './workspace.entity';
import { HEALTHS } from './workspace.entity';

export const HEALTH = {
  enum: HEALTHS,
  description:
    'The severity of its worst open alert. Without one it is `ok`, or `not_connected` if no provider has called or SCIM is off.',
};

export class WorkspaceQueryDto extends TextPageQueryDto {
  @ApiPropertyOptional({ description: 'A part of the slug or the name.' })
  @Optional()
  @IsText(200)
  search?: string;

  @ApiPropertyOptional(HEALTH) @Optional() @IsIn(HEALTHS) health?: Health;
}
