import { OPEN, type Value, type Values, withFields } from '../code/values.js';
import { entering, type Scope } from './scope.js';

/** The scope in a block of `each`, of `with`, or of a field, as in `{{#items}}`. */
export function scopeInside(
  values: Values,
  helper: string | undefined,
  value: Value,
  { blockParams: names }: hbs.AST.Program,
  scope: Scope,
): Scope {
  if (helper === 'each' || (helper === undefined && values.isList(value))) {
    const item = values.item(value);
    const key = values.isList(value) ? values.number : value.isOpen ? OPEN : values.text;
    const loop = { index: values.number, key, first: values.boolean, last: values.boolean };
    const data = withFields(scope.data, Object.entries(loop));
    return withParams({ ...entering(scope, item), data }, names, [item, key]);
  }
  if (helper === undefined && values.isBoolean(value)) return scope;
  return withParams(entering(scope, value), names, [value]);
}

export function withParams(scope: Scope, names: string[] = [], given: Value[] = []): Scope {
  if (names.length === 0) return scope;
  const added = names.map((name, index) => [name, given[index] ?? OPEN] as const);
  return { ...scope, blockParams: new Map([...scope.blockParams, ...added]) };
}
