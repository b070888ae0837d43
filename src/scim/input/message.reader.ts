import type { ArgumentMetadata, PipeTransform, Type } from '@nestjs/common';
import { validateSync } from 'class-validator';
import { isDeepStrictEqual } from 'node:util';
import { isObject } from '../../common/json';
import { describe } from '../../http/validation';
import { givenTwice, ScimError, type ScimType } from '../scim.error';
import { shapeOf } from './message.shape';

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
  const { fields, isValid } = shapeOf(type);
  const dto = new type();
  const values = dto as Record<string, unknown>;
  for (const key of Object.keys(input)) {
    const field = fields.get(key.toLowerCase());
    if (field === undefined) continue;
    if (values[field] !== undefined && !isDeepStrictEqual(values[field], input[key]))
      throw givenTwice(field);
    values[field] = input[key];
  }
  if (isValid(values)) return dto;
  throw new ScimError(
    scimType,
    `${describe(validateSync(dto, { stopAtFirstError: true })).join('; ')}.`,
  );
}

/** Turns a query string or a search request into the DTO that its parameter is declared as. */
export const AS_QUERY: PipeTransform = {
  transform: (value: unknown, { metatype }: ArgumentMetadata): unknown =>
    readMessage(metatype as Type<object>, value, 'invalidValue'),
};
