import { describeClass, humanize, isClass, SetupError } from '../../common/index.js';
import { shapeOf } from '../../fields/index.js';
import type { AdminAction } from '../options.js';
import type { Resource } from './resource.js';

type Action = AdminAction & { readonly label: string };

/** The buttons that a page or a description offers. */
export function buttonsOf(resource: Resource): { name: string; label: string }[] {
  return [...actionsOf(resource)].map(([name, { label }]) => ({ name, label }));
}

/** By name. Fails on one that could not be told its row. */
export function actionsOf({ listing, keys }: Resource): Map<string, Action> {
  const entries = Object.entries(listing.options.actions ?? {}).map(([name, given]) => {
    const action: AdminAction = isClass(given) ? { command: given } : (given as AdminAction);
    const place = `The action "${name}" of adminEntity(${listing.entity.name})`;
    if (!isClass(action?.command)) throw new SetupError(`${place} names no command class.`);
    const { fields } = shapeOf(action.command);
    if (!fields.has('id') && !keys.every((key) => fields.has(key.name))) {
      throw new SetupError(
        `${place} sends ${describeClass(action.command)}, which has no field for the row's key. Give it an id.`,
      );
    }
    return [name, { ...action, label: action.label ?? humanize(name) }] as const;
  });
  return new Map(entries);
}
