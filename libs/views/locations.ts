import { posix } from 'node:path';
import { SetupError } from '../common/index.js';

/** Where the sources that are not features are mounted in the tree of view files. */
export const LEGACY = '@views/';
export const DEFAULTS = '@defaults/';

/** `{parent}` stands for each folder above the feature's own, the nearest first. */
export const DEFAULT_FORMATS: readonly string[] = ['{folder}/{name}', '{parent}/shared/{name}'];

/** Whose views are sought. */
export interface ViewOwner {
  /** From the features' root, such as `users/edit`. */
  readonly folder: string;
  /** An ordinary controller, whose views may be in folders below its own. */
  readonly isController?: boolean;
  /** Only the library's own views, for when the app's are broken. */
  readonly isBuiltIn?: boolean;
}

export function checkFormats(formats: readonly string[]): void {
  for (const format of formats) {
    const rest = format.replace(/\{(folder|parent|feature|name)\}/g, '');
    if (format.includes('{name}') && !/[{}]|\.\./.test(rest)) continue;
    throw new SetupError(
      `The view location "${format}" must have {name}, may have {folder}, {parent} and {feature}, and must stay in the features folder.`,
    );
  }
}

/**
 * The paths, with no extension, at which `name` is sought, best first.
 * `from` is the path of the template that asks, for `./` and `../`.
 */
export function locationsOf(
  name: string,
  owner: ViewOwner,
  formats: readonly string[],
  from?: string,
): string[] {
  const { folder, isController, isBuiltIn } = owner;
  if (name.startsWith('~/')) return within('', name.slice(2));
  if (/^\.\.?\//.test(name)) {
    const mount = [LEGACY, DEFAULTS].find((each) => from?.startsWith(each)) ?? '';
    return within(mount, posix.join(from === undefined ? folder : posix.dirname(from), name));
  }
  if (name.split(/[/\\]/).some((segment) => segment === '..' || segment === '')) return [];
  if (isBuiltIn) return [DEFAULTS + name];

  const segments = folder ? folder.split('/') : [];
  const feature = segments.at(-1) ?? '';
  const above = segments.map((_, depth) => segments.slice(0, depth).join('/')).reverse();
  const parents = isController || !folder ? [folder, ...above] : above;
  // `view` stands for a slice's own name.
  const ownNames = [name, ...(name === feature ? ['view'] : [])];
  if (isController) ownNames.push(`${name}/${posix.basename(name)}`, `${name}/view`);
  const locations = formats.flatMap((format) =>
    (format.includes('{parent}') ? parents : ['']).flatMap((parent) =>
      (format.includes('{folder}') ? ownNames : [name]).map((name) => {
        const values: Record<string, string> = { folder, parent, feature, name };
        const path = format.replace(/\{(\w+)\}/g, (_, token: string) => values[token]);
        return path.split('/').filter(Boolean).join('/');
      }),
    ),
  );
  const subject = isController || segments.length < 2 ? folder : above[0];
  const legacy = [subject && `${subject}/${name}`, `shared/${name}`, isController && name];
  return [
    ...locations,
    ...legacy.filter(Boolean).map((path) => LEGACY + String(path)),
    DEFAULTS + name,
  ];
}

function within(mount: string, path: string): string[] {
  const normal = posix.normalize(path);
  return normal.startsWith(mount) && !/^(\.\.|\/)/.test(normal) ? [normal] : [];
}
