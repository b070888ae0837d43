import type { Type } from '@nestjs/common';
import {
  ApiExtraModels,
  ApiProperty,
  ApiPropertyOptional,
  ApiSchema,
  getSchemaPath,
} from '@nestjs/swagger';
import type { JsonObject } from '../../common/json';
import { MESSAGES } from '../messages';
import { GroupDto, UserDto } from './resource.dto';

export function listResponseDto(name: string, ...resources: Type[]): Type {
  const anyOf = resources.map((resource) => ({ $ref: getSchemaPath(resource) }));
  const [only, second] = anyOf;

  @ApiSchema({ name })
  @ApiExtraModels(...resources)
  class ListResponseDto {
    @ApiProperty({ example: [MESSAGES.listResponse] }) schemas!: string[];
    @ApiProperty({ type: 'integer', description: 'All matches, not only those on this page.' })
    totalResults!: number;
    @ApiProperty({ type: 'integer', description: 'The resources on this page.' })
    itemsPerPage!: number;
    @ApiPropertyOptional({ type: 'integer', description: 'With index paging.' })
    startIndex?: number;
    @ApiPropertyOptional({ description: 'With cursor paging, on every page but the last.' })
    nextCursor?: string;

    @ApiProperty({ type: 'array', items: second ? { anyOf } : only })
    Resources!: JsonObject[];
  }
  return ListResponseDto;
}

export const UserListDto = listResponseDto('UserListDto', UserDto);
export const GroupListDto = listResponseDto('GroupListDto', GroupDto);
export const MixedListDto = listResponseDto('MixedListDto', UserDto, GroupDto);
