import { applyDecorators } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptional, OmitType } from '@nestjs/swagger';
import {
  ArrayUnique,
  IsArray,
  IsBoolean,
  IsIn,
  IsOptional,
  IsString,
  Matches,
} from 'class-validator';
import { TextListDto } from '../../common/http/list.dto';
import { IsNested, IsText, IsWholeNumber, Optional, Satisfies } from '../../common/http/validation';
import { SLUG } from '../../common/identifiers';
import { isObject } from '../../common/json';
import { LIMITS } from '../../common/limits';
import { fold, isLongerThan } from '../../common/text';
import { PlanDto } from '../../licensing/licensing.dto';
import { MAX_NAME_LENGTH } from '../../schema/user.schema';
import { HEALTH } from '../../workspaces/workspace-query.dto';
import type { Health } from '../../workspaces/workspace.entity';
import { MATCH_KEYS, type MatchKey } from '../../workspaces/workspace.entity';

const MAX_ALIASES = 50;
const MAX_ROLES = 100;
const MAX_SILENCE_DAYS = 3650;

function isRoleList(value: unknown): boolean {
  const isRole = (role: unknown): boolean =>
    typeof role === 'string' && role.trim() !== '' && !isLongerThan(role, LIMITS.roleLength);
  return (
    Array.isArray(value) &&
    value.length <= MAX_ROLES &&
    new Set(value).size === value.length &&
    value.every(isRole)
  );
}

/** A schema's `default` would be untrue of a PATCH, and client generators make such a field required. */
function Switch(description: string, initial = true): PropertyDecorator {
  return applyDecorators(
    ApiPropertyOptional({
      description: `${description} At first ${String(initial)}.`,
      example: initial,
    }),
    Optional(),
    IsBoolean(),
  );
}

function isAliasMap(value: unknown): boolean {
  if (!isObject(value)) return false;
  const keys = Object.keys(value).map((key) => fold(key.trim()));
  return (
    keys.length <= MAX_ALIASES &&
    new Set(keys).size === keys.length &&
    keys.every((key) => key !== '' && key.length <= 100) &&
    Object.values(value).every((type) => typeof type === 'string')
  );
}

export class RemovalThresholdDto {
  @ApiPropertyOptional({ type: 'integer', minimum: 1, example: 10, description: 'At first 10.' })
  @Optional()
  @IsWholeNumber(1)
  count?: number;

  @ApiPropertyOptional({
    type: 'integer',
    minimum: 0,
    maximum: 100,
    example: 20,
    description: 'Of those who were active. At first 20.',
  })
  @Optional()
  @IsWholeNumber(0, 100)
  percent?: number;
}

export class WorkspaceSettingsDto {
  @Switch('Off, SCIM calls are answered 403.') scimEnabled?: boolean;

  @ApiPropertyOptional({
    description: 'The role of a new user. At first `member`.',
    example: 'member',
  })
  @Optional()
  @IsText(LIMITS.roleLength)
  defaultRole?: string;

  @Switch('Whether a userName must be an e-mail address.') requireEmailUserName?: boolean;
  @Switch('Whether a new user needs a given and a family name.') requireName?: boolean;

  @Switch('Whether a deactivation applies although another of its values is refused.', false)
  deactivateDespiteErrors?: boolean;

  @Switch('Whether an unknown PATCH path is skipped with a warning.', false)
  skipUnknownPaths?: boolean;

  @Switch('Whether a group PUT without members empties the group.', false)
  clearMembersWhenOmitted?: boolean;

  @ApiPropertyOptional({
    type: 'object',
    additionalProperties: { type: 'string' },
    description:
      "A provider's words for licence types, in any case. A PATCH replaces the whole map.",
    example: { Employee: 'regular' },
  })
  @Optional()
  @Satisfies(
    isAliasMap,
    `map up to ${MAX_ALIASES} different words, of up to 100 characters, to licence types`,
  )
  userTypeAliases?: Record<string, string>;

  @ApiPropertyOptional({
    enum: ['reject', 'plan'],
    description: 'With `plan`, an unknown userType counts as not stated. At first `reject`.',
  })
  @Optional()
  @IsIn(['reject', 'plan'])
  unknownUserType?: 'reject' | 'plan';

  @ApiPropertyOptional({
    type: [String],
    maxItems: MAX_ROLES,
    description: 'The roles that a set-up link may give by rules. A PATCH replaces the whole list.',
  })
  @Optional()
  @Satisfies(
    isRoleList,
    `be up to ${MAX_ROLES} different texts of 1 to ${LIMITS.roleLength} characters`,
  )
  roles?: string[];

  @ApiPropertyOptional({
    enum: MATCH_KEYS,
    isArray: true,
    description:
      'Further ways in which a SCIM create finds an existing user. At first none. A PATCH replaces the whole list.',
    example: ['email'],
  })
  @Optional()
  @ArrayUnique()
  @IsIn(MATCH_KEYS, { each: true })
  @IsArray()
  matchBy?: MatchKey[];

  @Switch('Whether the ServiceProviderConfig has `pagination`, which some clients refuse.')
  advertiseCursors?: boolean;

  @ApiPropertyOptional({
    description: 'Removals within an hour that reach both numbers are a mass removal.',
  })
  @Optional()
  @IsNested(() => RemovalThresholdDto)
  removalThreshold?: RemovalThresholdDto;

  @ApiPropertyOptional({
    type: 'integer',
    nullable: true,
    minimum: 1,
    maximum: MAX_SILENCE_DAYS,
    example: 30,
    description:
      "After how many days a provider's silence is an alert. At first 30. Null is never.",
  })
  @IsOptional()
  @IsWholeNumber(1, MAX_SILENCE_DAYS)
  silenceDays?: number | null;
}

export class NewOwnerDto {
  @ApiProperty({ example: 'ada@example.com' }) @IsText(LIMITS.stringLength) userName!: string;
  @ApiPropertyOptional({ example: 'Ada' }) @Optional() @IsText(MAX_NAME_LENGTH) givenName?: string;
  @ApiPropertyOptional({ example: 'Stone' })
  @Optional()
  @IsText(MAX_NAME_LENGTH)
  familyName?: string;
}

export class UpdateWorkspaceDto {
  @ApiPropertyOptional({ example: 'Acme' }) @Optional() @IsText(200) name?: string;
  @ApiPropertyOptional() @Optional() @IsNested(() => PlanDto) plan?: PlanDto;
  @ApiPropertyOptional()
  @Optional()
  @IsNested(() => WorkspaceSettingsDto)
  settings?: WorkspaceSettingsDto;
}

export class CreateWorkspaceDto extends OmitType(UpdateWorkspaceDto, ['name']) {
  @ApiProperty({
    example: 'acme',
    pattern: SLUG.source,
    description: 'It cannot be changed later.',
  })
  @Matches(SLUG, { message: 'slug must be 1 to 63 lower-case letters, digits and inner hyphens' })
  slug!: string;

  @ApiProperty({ example: 'Acme' }) @IsText(200) name!: string;

  @ApiPropertyOptional({ type: NewOwnerDto, description: 'Created as the first user.' })
  @IsOptional()
  @IsNested(() => NewOwnerDto)
  owner?: NewOwnerDto | null;
}

export class SetOwnerDto {
  @ApiProperty({ example: '1', description: 'An active user.' }) @IsString() userId!: string;
}

export class WorkspaceDto {
  @ApiProperty() slug!: string;
  @ApiProperty() name!: string;
  @ApiProperty({ type: String, nullable: true }) ownerId!: string | null;
  @ApiProperty(HEALTH) health!: Health;
  @ApiProperty() plan!: PlanDto;
  @ApiProperty() settings!: WorkspaceSettingsDto;
  @ApiProperty({ format: 'date-time' }) createdAt!: string;
}

export class WorkspaceListDto extends TextListDto {
  @ApiProperty({ type: [WorkspaceDto] }) data!: WorkspaceDto[];
}
