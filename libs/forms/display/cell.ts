import { type Class, isRecord } from '../../common/index.js';
import { type Field, shapeOf, type ValueType } from '../../fields/index.js';
import { escape, type HelperCall, Html, type Lookup } from '../../views/index.js';
import { editorFor, isPassword } from '../conventions.js';
import { overrideFor } from '../overrides.js';
import { lines, numbersOf } from './format.js';
import { quickly } from './intl-formats.js';
import { knownType } from './shown.js';

/** What holds for each value of one class's field. */
interface Column {
  /** Null if its values have no one type, or something else shows them. */
  readonly holds: 'string' | 'number' | null;
  readonly numbers?: (value: number) => string;
}

const newColumns = (): Map<string, Column> => new Map();

/** A list shows the same fields in each row, so plain texts and numbers are planned once. */
export function cell({ self, args: [name], options, rendering: { lookup } }: HelperCall): unknown {
  const owner = isRecord(self) ? self.constructor : undefined;
  if (typeof owner !== 'function' || typeof name !== 'string') return undefined;
  if (options.as !== undefined || options.currency !== undefined) return undefined;
  const columns = lookup.memoOf(owner, newColumns);
  let column = columns.get(name);
  if (!column) {
    const field = owner === Object ? undefined : shapeOf(owner as Class).fields.get(name);
    if (!field) return undefined;
    columns.set(name, (column = columnOf(field, knownType(self, field), lookup)));
  }
  const value = column.holds && (self as Record<string, unknown>)[name];
  if (value === null) return column.holds ? '' : undefined;
  if (typeof value !== column.holds) return undefined;
  // Adding 0 turns -0 into 0.
  return column.numbers
    ? new Html(escape(column.numbers((value as number) + 0)))
    : lines(String(value));
}

function columnOf(field: Field, type: ValueType | undefined, lookup: Lookup): Column {
  if ((type?.kind !== 'text' && type?.kind !== 'number') || isPassword(field))
    return { holds: null };
  const kind = editorFor(field, type);
  if (overrideFor(lookup, 'displays', field, field.type, kind, field.display.as))
    return { holds: null };
  const numbers = numbersOf(field, type, lookup.variant.locale);
  return {
    holds: type.kind === 'text' ? 'string' : 'number',
    numbers: numbers && quickly(numbers),
  };
}
