import type { Symbol as TsSymbol, Type, TypeChecker, TypeReference } from 'typescript';
import type { Place } from '../report.js';
import { ts } from './typescript.js';

/** What is known of a value that a template can reach. With no member set, it is nothing. */
export interface Value {
  /** It is one of these, or null. */
  readonly types?: readonly Type[];
  /** Members that go before those of its types. */
  readonly fields?: ReadonlyMap<string, Value>;
  /** It may have any member. */
  readonly isOpen?: boolean;
  /** Why it is open, unless that has been said already. */
  readonly why?: string;
  /** It stands for a name that is missing, which has been reported. */
  readonly isMissing?: boolean;
  /** What messages call it, in place of its types' names. */
  readonly label?: string;
  /** One caller passed it to a partial or a component. Another need not. */
  readonly isArgument?: boolean;
  /** A template wrote it out. */
  readonly literal?: { readonly value: unknown; readonly place: Place };
}

export const OPEN: Value = { isOpen: true };

export const MISSING: Value = { isOpen: true, isMissing: true };

export function untyped(why: string): Value {
  return { isOpen: true, why };
}

export function withFields(base: Value, added: Iterable<readonly [string, Value]>): Value {
  return { ...base, literal: undefined, fields: new Map([...(base.fields ?? []), ...added]) };
}

function partOf({ why, isMissing }: Value): Value {
  return { isOpen: true, why, isMissing };
}

/** Reads values as Handlebars does. */
export class Values {
  readonly text: Value;
  readonly number: Value;
  readonly boolean: Value;
  readonly markup: Value = { label: 'markup' };

  constructor(private readonly checker: TypeChecker) {
    this.text = this.of([checker.getStringType()]);
    this.number = this.of([checker.getNumberType()]);
    this.boolean = this.of([checker.getBooleanType()]);
  }

  /** `what` names the value, in case its type tells nothing. */
  of(given: readonly Type[], what = 'The value'): Value {
    const { Null, Undefined, Void, Never } = ts.TypeFlags;
    const types = [...new Set(given.flatMap((type) => this.partsOf(type)))].filter(
      ({ flags }) => !(flags & (Null | Undefined | Void | Never)),
    );
    const vague = types.find((type) => this.isVague(type));
    return vague ? untyped(`${what} is of type ${this.checker.typeToString(vague)}`) : { types };
  }

  either(values: readonly Value[]): Value {
    return (
      values.find(({ isOpen }) => isOpen) ??
      (values.length === 1 ? values[0] : this.of(values.flatMap(({ types = [] }) => types)))
    );
  }

  /** Undefined if it has no such member. Of a union, one that has it is enough. */
  member(value: Value, name: string): Value | undefined {
    const own = value.fields?.get(name);
    if (own) return own;
    if (value.isOpen) return partOf(value);
    const found = (value.types ?? []).flatMap((type) => this.memberOf(type, name));
    return found.length > 0 ? this.of(found, `"${name}"`) : undefined;
  }

  namesOf({ fields, types = [] }: Value): string[] {
    const properties = types.flatMap((type) => this.checker.getApparentType(type).getProperties());
    return [...(fields?.keys() ?? []), ...properties.filter(isReadable).map(({ name }) => name)];
  }

  isMethod({ types = [] }: Value, name: string): boolean {
    return types.some((type) => this.checker.getApparentType(type).getProperty(name));
  }

  /** What `{{#each}}` gives. */
  item(value: Value): Value {
    if (value.isOpen || !value.types?.length) return partOf(value);
    return this.either(value.types.map((type) => this.itemOf(type)));
  }

  isList({ types = [] }: Value): boolean {
    return types.some((type) => this.checker.isArrayLikeType(type));
  }

  isBoolean(value: Value): boolean {
    return this.is(value, ts.TypeFlags.BooleanLike);
  }

  is({ types = [] }: Value, flags: number): boolean {
    return types.length > 0 && types.every((type) => type.flags & flags);
  }

  /** Whether it can be any text at all, which a literal or a branded string cannot. */
  mayBeText(value: Value): boolean {
    const { types = [] } = this.isList(value) ? this.either([value, this.item(value)]) : value;
    return !value.literal && types.some(({ flags }) => flags & ts.TypeFlags.String);
  }

  labelOf({ label, types = [] }: Value): string {
    const names = types.map((type) =>
      this.checker.typeToString(this.checker.getBaseTypeOfLiteralType(type)),
    );
    return label ?? ([...new Set(names)].join(' | ') || 'An empty value');
  }

  /** The same for values of the same types. */
  lookOf({ types = [] }: Value): string {
    return types.map((type) => this.checker.typeToString(type)).join();
  }

  private partsOf(type: Type): readonly Type[] {
    const known = this.checker.getBaseConstraintOfType(type) ?? type;
    return known.isUnion() ? known.types : [known];
  }

  private isVague(type: Type): boolean {
    const { Any, Unknown, NonPrimitive, Instantiable, StringLike } = ts.TypeFlags;
    if (type.flags & StringLike) return false;
    if (type.flags & (Any | Unknown | NonPrimitive | Instantiable)) return true;
    const isEmpty = type.flags & ts.TypeFlags.Object && type.getProperties().length === 0;
    return Boolean(isEmpty) && !type.isClass() && !type.getStringIndexType();
  }

  private memberOf(given: Type, name: string): Type[] {
    const type = this.checker.getApparentType(given);
    const property = type.getProperty(name);
    if (!property) {
      const indexed = /^\d+$/.test(name) ? type.getNumberIndexType() : undefined;
      return [indexed ?? type.getStringIndexType() ?? []].flat();
    }
    if (!isReadable(property)) return [];
    const found = this.checker.getTypeOfSymbol(property);
    // Handlebars calls a field that holds a function.
    return [found.getCallSignatures()[0]?.getReturnType() ?? found];
  }

  private itemOf(type: Type): Value {
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return OPEN;
    const indexed = type.getNumberIndexType() ?? type.getStringIndexType();
    if (indexed) return this.of([indexed], 'An item');
    const kind = /^(?:Readonly)?(Set|Map)$/.exec(type.symbol?.name ?? '')?.[1];
    if (kind) {
      const parts = this.checker.getTypeArguments(type as TypeReference);
      const items = parts.map((part) => this.of([part], 'An item'));
      const entry = items.map((item, index) => [String(index), item] as const);
      return kind === 'Set' ? items[0] : withFields({ label: "A map's entry" }, entry);
    }
    const properties = type.getProperties();
    if (properties.some(({ name }) => name.startsWith('__@iterator'))) {
      return untyped(`The items of ${this.checker.typeToString(type)} are not known`);
    }
    return this.of(properties.filter(isReadable).map((one) => this.checker.getTypeOfSymbol(one)));
  }
}

/** A class's methods are out of a template's reach, and so are symbols and `#private` fields. */
export function isReadable({ flags, name, valueDeclaration }: TsSymbol): boolean {
  const isOwn = valueDeclaration && ts.isObjectLiteralExpression(valueDeclaration.parent);
  return !/^(__@|__#|#)/.test(name) && (!(flags & ts.SymbolFlags.Method) || Boolean(isOwn));
}
