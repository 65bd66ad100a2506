import { posix } from 'node:path';
import type { ViewFile } from '../../views/index.js';
import type { Place } from '../report.js';
import type { Setting } from './scope.js';
import type { Session } from './session.js';

export interface Sought {
  readonly what: 'partial' | 'layout' | 'view' | 'asset' | 'editor';
  readonly name: string;
  readonly place: Place;
  /** Other names that would be right. */
  readonly others?: Iterable<string>;
}

const KINDS = {
  partial: 'partial',
  layout: 'view',
  view: 'view',
  asset: 'asset',
  editor: 'form-field',
} as const;

/** Each file that may stand for a name. Reports it if a page would find none. */
export function requireFiles(
  session: Session,
  scope: Setting,
  { what, name, place, others = [] }: Sought,
): ViewFile[] {
  const { views } = session.app;
  const { lookup, file: from } = scope;
  const kind = KINDS[what];
  const files = lookup.findEach(name, from, what === 'layout');
  const last = files.at(-1);
  // What only a theme has is there for that theme's templates alone.
  if (last && (scope.isVariant || scope.isStray || !lookup.isVariant(last))) {
    session.verdicts.pass(place, kind);
    return files;
  }
  const isStem = ({ path }: ViewFile): boolean => stemOf(path) === stemOf(name);
  if (scope.isStray && !/^[.~]/.test(name) && views.all.some(isStem)) return files;

  const message = last
    ? `The ${what} "${name}" exists only as a variant, such as ${last.name}. Add the usual one.`
    : `The ${what} "${name}" was not found.`;
  const names = last ? [] : views.namesOf(lookup, what === 'asset' ? what : undefined, from);
  const known = [...others, ...names];
  const elsewhere = session.unreadSources || session.pluginsAt(scope);
  session.unknown(place, scope, { kind, message, name, known }, elsewhere);
  return files;
}

function stemOf(path: string): string {
  return posix.basename(path).split('.')[0];
}
