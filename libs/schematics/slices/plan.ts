import { posix } from 'node:path';
import pluralize from 'pluralize';
import { humanize } from '../../common/index.js';
import { pascal } from '../output/code.js';
import type { Request } from '../request.js';

/** The names and the routes of a slice that is not made from an entity. */
export interface SlicePlan extends Request {
  /** What its classes start with: `ShipOrder` for `orders/ship`. */
  readonly stem: string;
  readonly title: string;
  /** The declaration of the messages' `id`, if they have one. */
  readonly idField?: string;
  /** The `id` for a test's message, with its comma. */
  readonly testId: string;
  readonly pagePath: string;
  readonly readPath: string;
  readonly writePath: string;
  readonly verb: string;
}

const REST = new Map([
  ['index', ['', '', 'POST']],
  ['details', ['/1', '/1/details', 'POST']],
  ['create', ['/new', '', 'POST']],
  ['edit', ['/edit/1', '/1', 'PUT']],
  ['delete', ['/delete/1', '/1', 'DELETE']],
]);

export function planOf(request: Request, hasCommand: boolean): SlicePlan {
  const { folder, name, parent } = request;
  const stem = stemOf(request);
  const idField = idFieldOf(name, hasCommand);
  const id = idField ? '/1' : '';
  const other = parent ? `${id}/${name}` : id;
  const [read, write, verb] = (parent ? REST.get(name) : undefined) ?? [other, other, 'POST'];
  const resource = posix.join(request.api ?? '', parent ? folder.slice(0, -name.length - 1) : name);
  const page = folder === 'home/index' ? '' : folder.replace(/(^|\/)index$/, '');
  return {
    ...request,
    stem,
    title: humanize(name === 'index' && parent ? parent : stem),
    idField,
    testId: idField ? 'id: 1, ' : '',
    pagePath: `/${page}${id}`,
    readPath: resource + read,
    writePath: resource + write,
    verb,
  };
}

function stemOf({ name, parent }: Request): string {
  if (!parent) return pascal(name);
  if (name === 'index') return parent === 'home' ? 'Home' : `List${pascal(parent)}`;
  const thing = pascal(pluralize.singular(parent));
  return name === 'details' ? `${thing}Details` : pascal(name) + thing;
}

function idFieldOf(name: string, hasCommand: boolean): string | undefined {
  // Without an id, these would take the REST routes of index and create.
  if (['details', 'edit', 'delete'].includes(name)) return '@IsInt() id: number;';
  const mayHaveOne = hasCommand && name !== 'index' && name !== 'create';
  return mayHaveOne ? '@IsOptional() @IsInt() id?: number;' : undefined;
}
