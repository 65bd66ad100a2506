import * as classValidator from 'class-validator';
import type { MetadataStorage, ValidationArguments } from 'class-validator';
import type { Class } from '../common/index.js';
import type { Field, Rule } from './field.js';

type Metadata = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

/** What class-validator's decorators say about one field. */
export interface ClassRules {
  rules: Rule[];
  conditions: Field['conditions'][number][];
  isOptional: boolean;
  isNested: boolean;
  nestsEach: boolean;
}

const { getMetadataStorage, ValidationTypes } = classValidator;

const knownRules = new Set<unknown>([
  ...Object.values(classValidator).filter((value) => typeof value === 'string'),
  ...['isDateOnly', 'isTimeOnly', 'isMoney', 'isFile', 'fileSize', 'fileType'],
]);

export function noRules(): ClassRules {
  return { rules: [], conditions: [], isOptional: false, isNested: false, nestsEach: false };
}

/** Reads the same rules that `validate(instance)` would apply, by field name. */
export function classRulesOf(type: Class): Map<string, ClassRules> {
  const byName = new Map<string, ClassRules>();
  for (const metadata of getMetadataStorage().getTargetValidationMetadatas(
    type,
    '',
    false,
    false,
  )) {
    const found = byName.get(metadata.propertyName) ?? noRules();
    byName.set(metadata.propertyName, found);
    if (metadata.type === ValidationTypes.CONDITIONAL_VALIDATION) {
      found.conditions.push(metadata.constraints[0] as Field['conditions'][number]);
      found.isOptional ||= metadata.name === classValidator.IS_OPTIONAL;
    } else if (metadata.type === ValidationTypes.NESTED_VALIDATION) {
      found.isNested = true;
      found.nestsEach ||= Boolean(metadata.each);
    } else if (metadata.constraintCls) {
      // Decorators run from the last to the first, and errors should read as the code does.
      found.rules.unshift(...rulesOf(metadata));
    }
  }
  return byName;
}

function rulesOf(metadata: Metadata): Rule[] {
  const argumentsFor = (value: unknown, object: object): ValidationArguments => ({
    targetName: object.constructor.name,
    property: metadata.propertyName,
    constraints: metadata.constraints,
    object,
    value,
  });
  const { message, validateIf } = metadata;
  return getMetadataStorage()
    .getTargetValidatorConstraints(metadata.constraintCls)
    .map((constraint) => ({
      name: constraint.name,
      constraints: metadata.constraints ?? [],
      each: Boolean(metadata.each),
      check: {
        isAsync: constraint.async,
        isCustom: !knownRules.has(constraint.name) || validateIf !== undefined,
        passes: (value, owner) =>
          (validateIf !== undefined && !validateIf(owner, value)) ||
          constraint.instance.validate(value, argumentsFor(value, owner)),
        ownMessage(value, owner, label, translate) {
          const args = argumentsFor(value, owner);
          const text = typeof message === 'function' ? message(args) : message;
          return text ? fill(translate(text), args, translate(label)) : undefined;
        },
        defaultMessage(value, owner, label) {
          const args = argumentsFor(value, owner);
          return fill(constraint.instance.defaultMessage?.(args) ?? '', args, label);
        },
      },
    }));
}

/** Fills class-validator's tokens in one pass, so that a user's text is never read as one. */
function fill(text: string, args: ValidationArguments, label: string): string {
  return text.replace(/\$(?:constraint(\d+)|value|property|target)/g, (token, index?: string) => {
    if (index) return [args.constraints[Number(index) - 1]].flat().map(String).join(', ');
    if (token === '$value') return typeof args.value === 'object' ? '' : String(args.value);
    return token === '$property' ? label : args.targetName;
  });
}
