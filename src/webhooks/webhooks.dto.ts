import { ApiProperty, ApiPropertyOptional, PartialType } from '@nestjs/swagger';
import { IsBoolean, IsIn, IsOptional } from 'class-validator';
import { isTypePattern } from '../audit/event-types';
import { NumberListDto, TextListDto } from '../common/http/list.dto';
import { IsText, IsWholeNumber, Optional, Satisfies } from '../common/http/validation';
import type { WebhookFormat } from './webhook.entity';
import { WEBHOOK_FORMATS } from './webhook.entity';

const MAX_BATCH_SIZE = 500;
const BATCH_SIZE = {
  type: 'integer',
  minimum: 1,
  maximum: MAX_BATCH_SIZE,
  description:
    'The most events in one delivery, and 1 unless given. Above 1, every delivery is of the type `batch`.',
} as const;
const FORMAT = {
  enum: WEBHOOK_FORMATS,
  description:
    '`muster` unless given. `slack` posts one sentence for each event, for an incoming webhook of Slack.',
};
const TYPES = {
  nullable: true,
  description: 'Event types, or families such as `user.*`. Null is all.',
};

export class CreateWebhookDto {
  @ApiProperty({ example: 'https://app.example.com/hooks/muster' }) @IsText(2048) url!: string;

  @ApiPropertyOptional({ ...TYPES, type: [String], example: ['user.deactivated', 'user.deleted'] })
  @IsOptional()
  @Satisfies(
    (value) =>
      Array.isArray(value) && value.length > 0 && value.length <= 100 && value.every(isTypePattern),
    'be a list of 1 to 100 event types, or families such as user.*',
  )
  types?: string[] | null;

  @ApiPropertyOptional(BATCH_SIZE) @Optional() @IsWholeNumber(1, MAX_BATCH_SIZE) batchSize?: number;

  @ApiPropertyOptional(FORMAT) @Optional() @IsIn(WEBHOOK_FORMATS) format?: WebhookFormat;
}

export class UpdateWebhookDto extends PartialType(CreateWebhookDto, { skipNullProperties: false }) {
  @ApiPropertyOptional({ description: 'Enabled again, it resumes where it stopped.' })
  @Optional()
  @IsBoolean()
  enabled?: boolean;
}

export class ReplayDto {
  @ApiProperty({ type: 'integer', example: 1, description: 'The first event to deliver again.' })
  @IsWholeNumber(1)
  fromSeq!: number;
}

export class InstallationReplayDto extends ReplayDto {
  @ApiProperty({
    example: 'default',
    description: 'The slug of the workspace whose events to deliver again.',
  })
  @IsText(100)
  workspace!: string;
}

export class InstallationWebhookDto {
  @ApiProperty() id!: string;
  @ApiProperty() url!: string;
  @ApiProperty({ ...TYPES, type: [String] }) types!: string[] | null;
  @ApiProperty() enabled!: boolean;
  @ApiProperty({ type: String, nullable: true }) disabledReason!: string | null;
  @ApiProperty(BATCH_SIZE) batchSize!: number;
  @ApiProperty(FORMAT) format!: WebhookFormat;
  @ApiProperty({ type: 'integer', description: 'Failed attempts in a row.' }) failures!: number;
  @ApiProperty({ type: String, format: 'date-time', nullable: true }) nextAttemptAt!: string | null;
  @ApiProperty({ format: 'date-time' }) createdAt!: string;
}

export class WebhookDto extends InstallationWebhookDto {
  @ApiProperty({ type: 'integer', description: 'Its place in the feed.' }) deliveredSeq?: number;
}

export class InstallationWebhookWithSecretDto extends InstallationWebhookDto {
  @ApiProperty({ description: 'Shown this once.' }) secret!: string;
}

export class InstallationWebhookListDto extends TextListDto {
  @ApiProperty({ type: [InstallationWebhookDto] }) data!: InstallationWebhookDto[];
}

export class WebhookWithSecretDto extends WebhookDto {
  @ApiProperty({ description: 'Shown this once.' }) secret!: string;
}

export class DeliveryDto {
  @ApiProperty({ type: 'integer' }) id!: number;
  @ApiProperty({
    type: 'integer',
    description: 'How many it had. The next four fields are of the first.',
  })
  events!: number;
  @ApiProperty({ type: String, nullable: true }) workspace!: string | null;
  @ApiProperty({ type: 'integer' }) seq!: number;
  @ApiProperty() eventId!: string;
  @ApiProperty() eventType!: string;
  @ApiProperty({ type: 'integer' }) attempt!: number;
  @ApiProperty({ format: 'date-time' }) time!: string;
  @ApiProperty({ type: 'integer' }) durationMs!: number;
  @ApiProperty({ type: 'integer', nullable: true, description: 'Null if nothing answered.' })
  status!: number | null;
  @ApiProperty({ type: String, nullable: true, description: 'Null for a success.' }) error!:
    string | null;
}

export class WebhookListDto extends TextListDto {
  @ApiProperty({ type: [WebhookDto] }) data!: WebhookDto[];
}

export class DeliveryListDto extends NumberListDto {
  @ApiProperty({ type: [DeliveryDto] }) data!: DeliveryDto[];
}
