import {
  applyDecorators,
  type ArgumentMetadata,
  type PipeTransform,
  type Type,
} from '@nestjs/common';
import { plainToInstance, Transform, Type as Nested } from 'class-transformer';
import {
  IsObject,
  ValidateBy,
  ValidateIf,
  ValidateNested,
  validateSync,
  type ValidationError,
} from 'class-validator';
import { Fault } from '../common/fault';
import { instantKey } from '../common/instant';
import { isObject } from '../common/json';
import { isLongerThan, quote, truncate } from '../common/text';

/** May be left out. Unlike `IsOptional`, it does not let null through. */
export function Optional(): PropertyDecorator {
  return ValidateIf((_: unknown, value: unknown) => value !== undefined);
}

export function Satisfies(
  test: (value: unknown) => boolean,
  requirement: string,
): PropertyDecorator {
  return ValidateBy(
    { name: requirement, validator: { validate: test } },
    { message: `$property must ${requirement}` },
  );
}

/** A whole number, which in a query string arrives as text. */
export function IsWholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): PropertyDecorator {
  return applyDecorators(
    Transform(({ value }: { value: unknown }) =>
      typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value,
    ),
    Satisfies(
      (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
      max === Number.MAX_SAFE_INTEGER
        ? `be a whole number of ${min} or more`
        : `be a whole number from ${min} to ${max}`,
    ),
  );
}

export function IsText(maxLength: number): PropertyDecorator {
  return Satisfies(
    (value) => typeof value === 'string' && value.trim() !== '' && !isLongerThan(value, maxLength),
    `be a text of 1 to ${maxLength} characters`,
  );
}

export function IsInstant(): PropertyDecorator {
  return Satisfies(
    (value) => typeof value === 'string' && instantKey(value) !== undefined,
    'be a date and time such as 2030-01-31T09:00:00Z',
  );
}

export function IsNested(type: () => Type): PropertyDecorator {
  return applyDecorators(IsObject(), ValidateNested(), Nested(type));
}

/** Checks input of the admin API or the command line. Unknown fields are refused. */
export function validated<Dto extends object>(type: Type<Dto>, input: unknown): Dto {
  if (!isObject(input)) throw new Fault('invalid', 'The body must be a JSON object.');
  refuseInheritedNames(input);
  const dto = plainToInstance(type, input, { exposeDefaultValues: true });
  const problems = describe(
    validateSync(dto, { whitelist: true, forbidNonWhitelisted: true, stopAtFirstError: true }),
  );
  if (problems.length > 0) throw new Fault('invalid', `${truncate(problems.join('; '), 1000)}.`);
  return dto;
}

/** The transformer would pass over `constructor` and its like, or call them. */
function refuseInheritedNames(value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, member] of Object.entries(value)) {
    if (key in Object.prototype) throw new Fault('invalid', `${quote(key)} is not a known field.`);
    refuseInheritedNames(member);
  }
}

export function describe(errors: readonly ValidationError[], prefix = ''): string[] {
  return errors.flatMap(({ property, constraints = {}, children = [] }) => [
    ...Object.entries(constraints).map(([rule, message]) =>
      rule === 'whitelistValidation'
        ? `${quote(prefix + property)} is not a known field`
        : prefix + message,
    ),
    ...describe(children, `${prefix}${property}.`),
  ]);
}

/** Turns the body or query of an admin route into the DTO that its parameter is declared as. */
export const AS_DTO: PipeTransform = {
  transform: (value: unknown, { metatype }: ArgumentMetadata): unknown =>
    validated(metatype as Type<object>, value),
};
