import type { ArgumentMetadata, PipeTransform, Type } from '@nestjs/common';
import { validateSync } from 'class-validator';
import { isDeepStrictEqual } from 'node:util';
import { isObject } from '../../common/json';
import { describe } from '../../http/validation';
import { givenTwice, ScimError, type ScimType } from '../scim.error';

const fieldsByType = new Map<Type, Map<string, string>>();

/** A DTO's fields, by their names in lower case. */
function fieldsOf(type: Type<object>): Map<string, string> {
  let fields = fieldsByType.get(type);
  if (!fields) {
    fields = new Map(Object.keys(new type()).map((name) => [name.toLowerCase(), name]));
    fieldsByType.set(type, fields);
  }
  return fields;
}

/** Reads a SCIM message into its DTO. Names may be in any case; unknown ones are ignored. */
export function readMessage<Dto extends object>(
  type: Type<Dto>,
  input: unknown,
  scimType: ScimType = 'invalidSyntax',
): Dto {
  if (!isObject(input))
    throw new ScimError(
      'invalidSyntax',
      'The body, and each operation in it, must be a JSON object.',
    );
  const fields = fieldsOf(type);
  const dto = new type();
  const values = dto as Record<string, unknown>;
  for (const key of Object.keys(input)) {
    const field = fields.get(key.toLowerCase());
    if (field === undefined) continue;
    if (values[field] !== undefined && !isDeepStrictEqual(values[field], input[key]))
      throw givenTwice(field);
    values[field] = input[key];
  }
  const [problem] = describe(validateSync(dto, { stopAtFirstError: true }));
  if (problem) throw new ScimError(scimType, `${problem}.`);
  return dto;
}

/** Turns a query string or a search request into the DTO that its parameter is declared as. */
export const AS_QUERY: PipeTransform = {
  transform: (value: unknown, { metatype }: ArgumentMetadata): unknown =>
    readMessage(metatype as Type<object>, value, 'invalidValue'),
};
