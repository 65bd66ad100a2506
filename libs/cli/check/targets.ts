import { memoized } from '../../common/index.js';
import { parametersOf } from '../../features/index.js';
import type { App } from '../app/app.js';
import type { Message, Slice } from '../app/slices.js';

/** What a link to a slice may and must be given. */
export interface Target {
  readonly slice: Slice;
  readonly message?: Message;
  readonly takes: readonly string[];
  /** For each of its paths, the parameters that it cannot do without. */
  readonly needs: readonly (readonly string[])[];
}

/** Finds the slice that a template names by its folder. */
export class Targets {
  private readonly byFolder: ReadonlyMap<string, Slice>;

  constructor(private readonly app: App) {
    this.byFolder = new Map(app.slices.map((slice) => [slice.folder, slice]));
  }

  /** For a template at `location`. In an area, the area's own slices come first. */
  find(name: string, location: string): Slice | undefined {
    const area = this.areaOf(location);
    const folders = [...(area ? [`${area}/${name}`] : []), name.replace(/^~\//, '')];
    return folders
      .map((folder) => this.byFolder.get(folder) ?? this.byFolder.get(`${folder}/index`))
      .find(Boolean);
  }

  namesAt(location: string): string[] {
    const area = this.areaOf(location);
    const folders = [...this.byFolder.keys()];
    const own = folders.filter((folder) => area && folder.startsWith(`${area}/`));
    return [...own.map((folder) => folder.slice(area!.length + 1)), ...folders];
  }

  private areaOf(location: string): string | undefined {
    return this.app.mounts.find(({ prefix }) => prefix && location.startsWith(`${prefix}/`))
      ?.prefix;
  }
}

/** A slice's page, or its REST route if it has no page. */
export const targetOf = memoized((slice: Slice): Target => {
  const [address] = slice.addresses;
  const paths = address?.paths ?? [];
  const message = slice.query ?? slice.command;
  const bound = [...(message?.fields ?? [])].filter(([, { isBound }]) => isBound);
  return {
    slice,
    message,
    takes: [...new Set([...bound.map(([name]) => name), ...paths.flatMap(parametersIn)])],
    needs: paths.map((path) => parametersIn(path.replace(/\{.*\}/g, ''))),
  };
});

export function parametersIn(path: string): string[] {
  try {
    return parametersOf(path);
  } catch {
    return []; // Start-up refuses the path, and says why.
  }
}
