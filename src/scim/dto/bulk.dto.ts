import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsArray, IsInt, IsOptional, IsString, Matches, Min } from 'class-validator';
import type { Json } from '../../common/json';
import { LIMITS } from '../../common/limits';
import { MESSAGES } from '../messages';
import { ScimErrorDto } from './error.dto';

export class BulkOperationDto {
  @ApiProperty({ enum: ['POST', 'PUT', 'PATCH', 'DELETE'] })
  @Matches(/^(post|put|patch|delete)$/i, { message: 'method must be POST, PUT, PATCH or DELETE' })
  method!: string;

  @ApiProperty({ example: '/Users' }) @IsString() path!: string;

  @ApiPropertyOptional({
    type: String,
    description: 'Needed for a POST. Others refer to it as `bulkId:<it>`.',
  })
  @IsOptional()
  @IsString()
  bulkId?: string | null;

  @ApiPropertyOptional({ type: String, description: 'As `If-Match`.' })
  @IsOptional()
  @IsString()
  version?: string | null;

  @ApiPropertyOptional({ type: 'object', additionalProperties: true, description: 'The body.' })
  data?: Json;
}

export class BulkRequestDto {
  @ApiPropertyOptional({ example: [MESSAGES.bulkRequest] }) schemas?: string[];

  @ApiPropertyOptional({
    type: 'integer',
    minimum: 0,
    description: 'Stop at this many errors. 0 is never.',
  })
  @IsOptional()
  @Min(0)
  @IsInt()
  failOnErrors?: number;

  @ApiProperty({ type: [BulkOperationDto], maxItems: LIMITS.bulkOperations })
  @IsArray({ message: 'A Bulk request needs a list named Operations' })
  Operations!: Json[];
}

export class BulkResultDto {
  @ApiProperty() method!: string;
  @ApiPropertyOptional() bulkId?: string;
  @ApiPropertyOptional() location?: string;
  @ApiPropertyOptional() version?: string;
  @ApiProperty({ example: '201' }) status!: string;
  @ApiPropertyOptional({ description: 'For an operation that failed.' }) response?: ScimErrorDto;
}

export class BulkResponseDto {
  @ApiProperty({ example: [MESSAGES.bulkResponse] }) schemas!: string[];
  @ApiProperty({ type: [BulkResultDto] }) Operations!: BulkResultDto[];
}
