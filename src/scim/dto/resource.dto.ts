import type { Type } from '@nestjs/common';
import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import type { Attribute } from '../../schema/attribute';
import { GROUP } from '../../schema/group.schema';
import type { ResourceType } from '../../schema/resource-type';
import { USER } from '../../schema/user.schema';

type Direction = 'request' | 'answer';

function attributesOf(parent: Attribute, direction: Direction): Attribute[] {
  const absent = direction === 'request' ? 'readOnly' : 'writeOnly';
  return [...parent.subAttributes.values()].filter(({ mutability }) => mutability !== absent);
}

function schemaOf(attribute: Attribute, direction: Direction): object {
  const { description, multiValued, maxValues } = attribute;
  const value = valueSchemaOf(attribute, direction);
  if (!multiValued) return { ...value, description };
  return {
    type: 'array',
    items: value,
    description,
    ...(Number.isFinite(maxValues) && { maxItems: maxValues }),
  };
}

function valueSchemaOf(attribute: Attribute, direction: Direction): object {
  const { type, maxLength, synonyms, canonicalValues } = attribute;
  if (type === 'boolean') return { type };
  if (type === 'dateTime') return { type: 'string', format: 'date-time' };
  if (type !== 'complex')
    return synonyms ? { type: 'string', enum: canonicalValues } : { type: 'string', maxLength };
  const properties = attributesOf(attribute, direction).map(
    (sub) => [sub.name, schemaOf(sub, direction)] as const,
  );
  return { type: 'object', properties: Object.fromEntries(properties) };
}

/**
 * A resource's DTO is made from the attribute table, which also checks its values. So each rule is
 * stated once, and the OpenAPI document cannot drift from `/Schemas` or from what is enforced.
 */
function resourceDto(type: ResourceType, name: string, direction: Direction): Type {
  @ApiSchema({ name, description: type.schema.description })
  class ResourceDto {
    @ApiProperty({ example: [type.schema.id], required: direction === 'answer' })
    schemas!: string[];
  }
  for (const attribute of attributesOf(type.root, direction)) {
    // Any attribute but `id` can be projected away from an answer.
    const required = direction === 'request' ? attribute.required : attribute.returned === 'always';
    const schema = schemaOf(attribute, direction);
    const options = { ...schema, ['properties' in schema ? 'selfRequired' : 'required']: required };
    ApiProperty(options)(ResourceDto.prototype, attribute.name);
  }
  return ResourceDto;
}

export const UserDto = resourceDto(USER, 'UserDto', 'answer');
export const UserInputDto = resourceDto(USER, 'UserInputDto', 'request');
export const GroupDto = resourceDto(GROUP, 'GroupDto', 'answer');
export const GroupInputDto = resourceDto(GROUP, 'GroupInputDto', 'request');
