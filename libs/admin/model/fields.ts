import type { Class } from '../../common/index.js';
import { type Field, labelFor, type Rule, shapeOf, type ValueType } from '../../fields/index.js';
import type { Input } from './inputs.js';
import type { Value } from './values.js';

/** A new row may leave out what has a default, and a patch anything. */
export type Use = 'create' | 'update' | 'patch';

export function rule(
  name: string,
  constraints: readonly unknown[],
  passes: (value: never) => boolean,
  message?: string,
): Rule {
  const check = {
    isAsync: false,
    isCustom: false,
    passes: (value: unknown) => (value == null ? name !== 'isDefined' : passes(value as never)),
    ownMessage: () => message,
    defaultMessage: () => '',
  };
  return { name, constraints, each: false, check };
}

const DEFINED = rule('isDefined', [], () => true);
const FILLED = rule('isNotEmpty', [], (value) => value !== '');
// A `simple-array` is stored with commas between its items, so such an item would come back as two.
const NO_COMMA = {
  ...rule('hasNoComma', [], (item) => !String(item).includes(','), 'An entry must have no comma.'),
  each: true,
};

/** A field that may be left out, or null. */
export function optional(name: string, type: ValueType, more: Partial<Field> = {}): Field {
  return {
    ...{ name, type, label: labelFor(name), rules: [], display: {}, bound: true },
    ...{ conditions: [], optional: true, nullable: true, refusesEmpty: true },
    ...more,
  };
}

export function required(name: string, type: ValueType, more: Partial<Field> = {}): Field {
  const rules = [DEFINED, ...(more.rules ?? [])];
  return optional(name, type, { ...more, rules, optional: false, nullable: false });
}

/** Left out, it keeps what it had. */
export function omissible(name: string, type: ValueType, more: Partial<Field> = {}): Field {
  return optional(name, type, { ...more, nullable: false, conditions: [isGiven] });
}

export function atMost(count: number): Rule {
  return rule('arrayMaxSize', [count], (items: unknown[]) => items.length <= count);
}

export function listOf(item: ValueType | Class): ValueType {
  const type: ValueType =
    typeof item === 'function' ? { kind: 'object', shape: shapeOf(item) } : item;
  return { kind: 'list', item: type };
}

/** A field of a result. */
export function shownField({ name, type, label, column, declared }: Value): Field {
  const make = column.metadata.isNullable ? optional : required;
  const money = declared?.rules.filter((one) => one.name === 'isMoney');
  return make(name, type, { label, rules: money ?? [] });
}

/** A field of a command, with the rules of its column and those of the entity's decorators. */
export function inputField(input: Input, use: Use): Field {
  const { name, label, type, choices, isNullable } = input;
  const [value] = input.values;
  const isOwn = input.values.length === 1;
  const declared = isOwn && value.declared?.rules.length ? value.declared : undefined;
  const isMadeAnew = isOwn && value.isMadeAnew;
  const hasDefault =
    isMadeAnew || (isOwn && (value.initial ?? value.column.metadata.default) != null);
  const nullable = isNullable && (declared?.optional ?? true);
  // A new row's blank input stands for the value that is yet to be made.
  const blankIsDefault = isMadeAnew && use === 'create';
  const mayBeEmpty = declared
    ? !declared.refusesEmpty
    : nullable || (hasDefault && !blankIsDefault);
  const refusesEmpty = type.kind !== 'text' || !mayBeEmpty || input.reference !== undefined;
  const isOptional = nullable || hasDefault || use === 'patch';
  const rules = [
    ...(nullable ? [] : [DEFINED]),
    ...(type.kind === 'text' && refusesEmpty && !declared && !blankIsDefault ? [FILLED] : []),
    ...(isOwn ? columnRules(value) : []),
    ...(declared?.rules.map((one) => onlyIf(one, declared)) ?? []),
  ];
  return {
    ...{ name, label, type, rules, refusesEmpty, bound: true, optional: isOptional },
    conditions: isOptional ? [isGiven] : [],
    // In a patch, null must reach the rules, or it would pass for no change.
    nullable: nullable || (use === 'patch' && !hasDefault),
    display: { as: editorOf(input), ...(isOwn && value.declared?.display) },
    choices: choices ? { query: () => choices.classes.choices } : value.declared?.choices,
    transform: isOwn ? value.declared?.transform : undefined,
  };
}

function isGiven(_owner: object, value: unknown): boolean {
  return value !== undefined;
}

function columnRules({ column: { kind, metadata }, type, declared }: Value): Rule[] {
  if (metadata.type === 'simple-array' && !metadata.transformer) return [NO_COMMA];
  const length = Number(metadata.length);
  const states = (...names: string[]): boolean =>
    declared?.rules.some(
      ({ name, constraints }) => names.includes(name) && constraints.at(-1) != null,
    ) ?? false;
  if (kind === 'text' && type.kind === 'text' && length > 0 && !metadata.transformer) {
    const fits = (text: string): boolean => text.length <= length || [...text].length <= length;
    return states('maxLength', 'isLength') ? [] : [rule('maxLength', [length], fits)];
  }
  const { scale } = metadata;
  if (kind !== 'decimal' || scale == null || scale > 20 || states('isMoney')) return [];
  // The database would round without a word.
  const fits = (number: number | string): boolean =>
    typeof number === 'number'
      ? Number(number.toFixed(scale)) === number
      : !/[1-9]/.test((String(number).split('.')[1] ?? '').slice(scale));
  return [rule('maxDecimals', [scale], fits)];
}

/** The entity's `@IsOptional` and `@ValidateIf` are about its own rules, not about the column's. */
function onlyIf(own: Rule, { conditions }: Field): Rule {
  const { check } = own;
  if (!check || conditions.length === 0) return own;
  const passes: typeof check.passes = (value, owner) =>
    !conditions.every((holds) => holds(owner, value)) || check.passes(value, owner);
  return { ...own, check: { ...check, passes } };
}

function editorOf({ name, type, choices, values: [{ column }] }: Input): string | undefined {
  if (choices || type.kind === 'enum') return undefined;
  // Forms hide fields of these names unless told otherwise.
  if (name === 'id' || name === 'version') return type.kind === 'number' ? 'number' : 'text';
  const isLong = /text$|clob/.test(String(column.metadata.type)) && !column.metadata.isPrimary;
  const isNamed = /name|title|e_?mail|url|phone|code/i.test(name);
  return type.kind === 'text' && isLong && !isNamed ? 'textarea' : undefined;
}
