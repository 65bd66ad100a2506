import type { Class } from '../common/index.js';
import type { ChoicesOptions, DisplayOptions } from './decorators.js';
import type { JsonSchema } from './schema-fields.js';

/** What a value is, as far as binding, editing and display need to know. */
export type ValueType =
  | { readonly kind: 'text' | 'boolean' | 'file' | 'json' | 'unknown' }
  | { readonly kind: 'number'; readonly integer?: boolean; readonly decimals?: number }
  | { readonly kind: 'bigint' }
  /** A number kept as text, so that no digit is lost. */
  | { readonly kind: 'digits'; readonly decimals?: number }
  /** Held as text: `YYYY-MM-DD`, `HH:MM[:SS]`, and ISO 8601 with or without a time. */
  | { readonly kind: 'day' | 'time' | 'isoText' }
  /** A `Date`. */
  | { readonly kind: 'instant' }
  | { readonly kind: 'enum'; readonly members: readonly EnumMember[] }
  | { readonly kind: 'object'; readonly shape: Shape }
  | { readonly kind: 'list'; readonly item: ValueType; readonly isSet?: boolean }
  | { readonly kind: 'dictionary'; readonly item: ValueType; readonly isMap?: boolean };

export interface EnumMember {
  readonly value: string | number;
  readonly label: string;
}

/** One class-validator rule, or a limit read from a schema. */
export interface Rule {
  readonly name: string;
  readonly constraints: readonly unknown[];
  /** The rule is about each item of a collection. */
  readonly each: boolean;
  /** Absent if a schema does the checking. */
  readonly check?: RuleCheck;
}

export interface RuleCheck {
  readonly isAsync: boolean;
  /** Written by the app, so it may need the other fields or a service. */
  readonly isCustom: boolean;
  passes(value: unknown, owner: object): boolean | Promise<boolean>;
  /** The `message` given to the decorator. */
  ownMessage(
    value: unknown,
    owner: object,
    label: string,
    translate: (text: string) => string,
  ): string | undefined;
  defaultMessage(value: unknown, owner: object, label: string): string;
}

export interface Field {
  readonly name: string;
  readonly label: string;
  readonly type: ValueType;
  readonly rules: readonly Rule[];
  /** `@IsOptional` and `@ValidateIf`: the rules hold only while all of these do. */
  readonly conditions: readonly ((owner: object, value: unknown) => boolean)[];
  /** It may be left out. */
  readonly optional: boolean;
  /** It may be null. */
  readonly nullable: boolean;
  /** Its rules refuse the empty text. */
  readonly refusesEmpty: boolean;
  /** False under `@NotBound()`. */
  readonly bound: boolean;
  readonly display: DisplayOptions;
  readonly choices?: ChoicesOptions;
  readonly transform?: Transform;
  /** What a Standard Schema says about it, in its own words. */
  readonly described?: { readonly node: JsonSchema; readonly required: boolean };
}

/** A field's `@Transform` functions, as one. */
export interface Transform {
  /** With `@Type`, they get the converted value; without, the input as it came. */
  readonly afterType: boolean;
  apply(value: unknown, input: object): unknown;
}

/** The fields of a message, a result or an object nested in one. */
export interface Shape {
  /** Absent for an object that only a schema describes. */
  readonly type?: Class;
  readonly fields: ReadonlyMap<string, Field>;
  /** A new instance, with its defaults. */
  create(): Record<string, unknown>;
}

export function findRule(field: Pick<Field, 'rules'>, ...names: string[]): Rule | undefined {
  for (const rule of field.rules) if (names.includes(rule.name)) return rule;
  return undefined;
}

/** The type itself, or that of its items. */
export function itemTypeOf(type: ValueType): ValueType {
  return type.kind === 'list' || type.kind === 'dictionary' ? itemTypeOf(type.item) : type;
}
