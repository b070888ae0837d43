import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsArray, IsOptional, IsString, Matches } from 'class-validator';
import type { Json } from '../../common/json';
import { LIMITS } from '../../common/limits';
import { OPS } from '../input/edit';
import { MESSAGES } from '../messages';

export class PatchOperationDto {
  @ApiProperty({ enum: OPS, description: 'In any case.' })
  @Matches(/^\s*(add|replace|remove)\s*$/i, {
    message: 'Each operation needs exactly one op: add, replace or remove',
  })
  op!: string;

  @ApiPropertyOptional({ type: String, description: 'Left out, each key of the value is a path.' })
  @IsOptional()
  @IsString()
  path?: string | null;

  @ApiPropertyOptional({ description: 'Any JSON value that suits the path.', anyOf: [{}] })
  value?: Json;
}

export class PatchRequestDto {
  @ApiPropertyOptional({ example: [MESSAGES.patchOp] }) schemas?: string[];

  @ApiProperty({ type: [PatchOperationDto], maxItems: LIMITS.patchOperations })
  @IsArray({ message: 'A PATCH needs a list named Operations' })
  Operations!: object[];
}
