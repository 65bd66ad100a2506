import type { Message } from '../../app/slices.js';
import type { Fields, MessageField } from '../../code/messages.js';
import { ts } from '../../code/typescript.js';
import type { Value } from '../../code/values.js';
import type { Place } from '../../report.js';
import type { Session } from '../session.js';

/** A form writes these by itself, for its command and for each row. */
const KEYS = ['id', 'version'];

/** The form fields of an object. Undefined for any other value. */
export function fieldsOf(value: Value, { app, values }: Session): Fields | undefined {
  if (!values.is(value, ts.TypeFlags.Object | ts.TypeFlags.Intersection)) return undefined;
  const fields = value.types!.flatMap((type) => [...app.reader.messages.fieldsOf(type)]);
  return fields.length > 0 ? new Map(fields) : undefined;
}

/** An item of a list or a dictionary; else the value itself. */
export function rowOf(value: Value, { values }: Session): Value {
  const [type] = value.types ?? [];
  if (!type || !(type.flags & ts.TypeFlags.Object)) return value;
  if (type.symbol?.name === 'Map') return values.item(value).fields!.get('1')!;
  const isKeyed = type.symbol?.name === 'Set' || type.getStringIndexType();
  return isKeyed || values.isList(value) ? values.item(value) : value;
}

/**
 * A slice's own form must have each field, as a client can set each, and an absent box or list is
 * emptied. A form that posts to another slice needs only what that cannot do without.
 */
export function reportLeftOut(
  session: Session,
  place: Place,
  command: Message,
  inputs: ReadonlySet<string>,
  onlyRequired: boolean,
): void {
  const { values } = session;
  const isRequired = ({ isOptional, hasDefault, value }: MessageField): boolean =>
    !isOptional && !hasDefault && !values.isBoolean(value);
  const leftOut = (fields: Fields, prefix: string): string[] =>
    [...fields].flatMap(([name, field]) => {
      const path = prefix + name;
      if (!field.isBound || KEYS.includes(name) || inputs.has(path)) return [];
      if (![...inputs].some((input) => input.startsWith(`${path}.`))) {
        return onlyRequired && !isRequired(field) ? [] : [path];
      }
      const isDictionary =
        !values.isList(field.value) && rowOf(field.value, session) !== field.value;
      const inner = isDictionary ? undefined : fieldsOf(rowOf(field.value, session), session);
      return inner ? leftOut(inner, `${path}.`) : [];
    });

  for (const path of inputs.has('*') ? [] : leftOut(command.fields, '')) {
    session.report.add(place, {
      kind: 'left-out',
      message: `This form leaves out "${path}" of ${command.name}. Add its input, or mark it @NotBound() if only the server sets it.`,
    });
  }
}
