import { posix } from 'node:path';

/** Where each kind of source is mounted in the tree of view files. */
export const FEATURES = 'features/';
export const LEGACY = 'views/';
export const DEFAULTS = 'defaults/';

/**
 * The paths, with no extension, at which `name` is sought for a feature's folder, best first.
 * `from` is the folder of the template that asks, for `./` and `../`.
 */
export function locationsOf(name: string, folder: string, from?: string): string[] {
  const own = folder ? `${FEATURES}${folder}/` : FEATURES;
  if (name.startsWith('~/')) return within(FEATURES, FEATURES + name.slice(2));
  if (/^\.\.?\//.test(name)) {
    const start = from ?? own;
    return within(start.slice(0, start.indexOf('/') + 1), start + name);
  }
  if (name.split(/[/\\]/).some((segment) => segment === '..' || segment === '')) return [];

  const segments = folder ? folder.split('/') : [];
  const above = folder ? segments.map((_, depth) => segments.slice(0, depth)).reverse() : [[]];
  const subject = (segments.length > 1 ? segments.slice(0, -1) : segments).join('/');
  const locations = [
    own + name,
    // `view` stands for a slice's own name.
    name === segments.at(-1) ? `${own}view` : undefined,
    ...above.map((parents) => FEATURES + [...parents, 'shared', name].join('/')),
    subject ? `${LEGACY}${subject}/${name}` : undefined,
    `${LEGACY}shared/${name}`,
    DEFAULTS + name,
  ];
  return locations.filter((location) => location !== undefined);
}

/** An ordinary controller sits above its views' folders, so it looks one level down too. */
export function controllerLocationsOf(name: string, folder: string): string[] {
  const [own, ...rest] = locationsOf(name, folder);
  if (own === undefined || /^[.~]/.test(name)) return own ? [own] : [];
  const below = `${own}/${posix.basename(name)}`;
  const shared = `${own.slice(0, -name.length)}shared/${name}`;
  return [own, below, `${own}/view`, shared, ...rest, LEGACY + name];
}

function within(root: string, path: string): string[] {
  const normal = posix.normalize(path);
  return normal.startsWith(root) ? [normal] : [];
}
