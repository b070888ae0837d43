import type { Type } from '@nestjs/common';
import { getMetadataStorage, ValidationTypes } from 'class-validator';

type Values = Record<string, unknown>;

interface Shape {
  /** The DTO's fields, by their names in lower case. */
  readonly fields: ReadonlyMap<string, string>;
  readonly isValid: (dto: Values) => boolean;
}

const shapes = new Map<Type, Shape>();

/**
 * A flat DTO's fields and its class-validator rules, gathered once. `validateSync` searches the
 * rules of all classes at each call, so it is left to word the errors.
 */
export function shapeOf(type: Type<object>): Shape {
  let shape = shapes.get(type);
  if (!shape) {
    const names = Object.keys(new type());
    const checks = names.map((name) => checkOf(type, name));
    shape = {
      fields: new Map(names.map((name) => [name.toLowerCase(), name])),
      isValid: (dto) => checks.every((check) => check(dto)),
    };
    shapes.set(type, shape);
  }
  return shape;
}

function checkOf(type: Type, property: string): (dto: Values) => boolean {
  const storage = getMetadataStorage();
  const rules = storage
    .getTargetValidationMetadatas(type, '', false, false)
    .filter((rule) => rule.propertyName === property);
  const conditions = rules
    .filter((rule) => rule.type === ValidationTypes.CONDITIONAL_VALIDATION)
    .map(({ constraints }) => constraints[0] as (dto: Values, value: unknown) => boolean);
  const validators = rules.flatMap(({ constraintCls, constraints }) =>
    storage
      .getTargetValidatorConstraints(constraintCls)
      .map(({ instance }) => ({ instance, constraints })),
  );
  return (object) => {
    const value = object[property];
    return (
      !conditions.every((applies) => applies(object, value)) ||
      validators.every(
        ({ instance, constraints }) =>
          instance.validate(value, {
            object,
            property,
            value,
            constraints,
            targetName: type.name,
          }) === true,
      )
    );
  };
}
