import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { MESSAGES } from '../messages';
import { type ErrorMessage, SCIM_TYPES, type ScimType } from '../scim.error';

export class ScimErrorDto implements ErrorMessage {
  @ApiProperty({ example: [MESSAGES.error] }) schemas!: string[];
  @ApiProperty({ description: 'The HTTP status, as a string.', example: '400' }) status!: string;
  @ApiPropertyOptional({ enum: SCIM_TYPES }) scimType?: ScimType;
  @ApiProperty({ description: 'What went wrong, and what to change.' }) detail!: string;
}
