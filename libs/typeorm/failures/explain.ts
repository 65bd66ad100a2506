import { humanize } from '../../common/index.js';
import { valueAt } from '../../fields/index.js';
import {
  conflict,
  type ErrorMessages,
  type FieldErrors,
  type MessageKey,
  ValidationException,
} from '../../mediator/index.js';
import type { Schema } from '../schema/schema.js';
import type { Table } from '../schema/table.js';
import { isNumeric } from '../schema/value-kind.js';
import { type Culprit, culpritsOf } from './culprits.js';
import { failureOf } from './failure.js';

/** Turns a refused write into the 400 or 409 that an end user can act on. Other errors stay. */
export function explain(
  error: unknown,
  message: object | undefined,
  messages: ErrorMessages,
): unknown {
  const failure = failureOf(error);
  if (!failure) return error;
  const { kind, schema, entity } = failure;
  const table = schema?.find(entity?.constructor) ?? schema?.tableNamed(failure.table);
  const whole = (key: MessageKey, ...args: unknown[]): FieldErrors => ({
    '': [messages.text(key, table ? nounOf(table) : '', ...args)],
  });
  const at = (culprits: Culprit[], key: (culprit: Culprit) => MessageKey): FieldErrors | false =>
    culprits.length > 0 &&
    Object.fromEntries(culprits.map((one) => [one.path, [messages.text(key(one), one.label)]]));
  const invalid = (errors: FieldErrors): Error =>
    Object.assign(new ValidationException(errors), { cause: error });
  const culprits = message ? culpritsOf(failure, table, message) : [];

  switch (kind) {
    case 'busy':
    case 'stale':
    case 'keyInUse':
      return conflict(whole(kind), error);
    case 'inUse': {
      const users = new Set(failure.usedBy?.flatMap((name) => userOf(name, table, schema)));
      return conflict(users.size > 0 ? whole('inUseBy', [...users].sort()) : whole('inUse'), error);
    }
    case 'duplicate': {
      // Of "one name for each owner", it is the name that is taken.
      const values = culprits.filter(({ column }) => !column?.metadata.referencedColumn);
      return conflict(
        at(values[0] ? values : culprits, () => 'unique') || whole('duplicate'),
        error,
      );
    }
    case 'missingReference':
      return invalid(at(culprits, () => 'missingReference') || whole('missingRow'));
    case 'unfit':
      return invalid(at(culprits, (culprit) => unfitKey(culprit, message)) || whole('refused'));
    case 'refused':
      return invalid(whole('refused'));
    case 'required': {
      // If no field stands for the column, the handler forgot it; no client can mend that.
      const errors = at(culprits, () => 'required');
      return errors ? invalid(errors) : error;
    }
  }
}

/** `ApprovalList` is an "approval list". */
export function nounOf({ name }: Table): string {
  return humanize(name.replace(/(?<=.)Entity$/, '')).replace(/^\p{Lu}(?!\p{Lu})/u, (first) =>
    first.toLowerCase(),
  );
}

/** Names an entity, never a table: for a junction, the entity on its other side. */
function userOf(name: string, used: Table | undefined, schema: Schema | undefined): string[] {
  const user =
    schema?.tableNamed(name) ??
    schema?.tables.find(({ links }) =>
      links.some(({ junction, target }) => junction?.name === name && target === used),
    );
  return user ? [nounOf(user)] : [];
}

function unfitKey({ column, path }: Culprit, message: unknown): MessageKey {
  if (column?.metadata.referencedColumn) return 'missingReference';
  if (String(valueAt(message, path)).includes('\0')) return 'badCharacter';
  return !column || column.kind === 'text' || isNumeric(column.kind) ? 'outOfRange' : 'invalid';
}
