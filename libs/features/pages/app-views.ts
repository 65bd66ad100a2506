import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { fileURLToPath } from 'node:url';
import { displayHelpers, FORM_ASSETS, formHelpers } from '../../forms/index.js';
import {
  DEFAULTS,
  FEATURES,
  FolderSource,
  layoutHelpers,
  LEGACY,
  type MountedSource,
  Views,
} from '../../views/index.js';
import { RouteTable } from '../routing/route-table.js';
import { Settings } from '../settings.js';
import { linkHelpers } from './link-helpers.js';
import { ViewExtensions } from './view-extensions.js';

const OWN_VIEWS = fileURLToPath(new URL('../defaults', import.meta.url));
const HELPERS = { ...formHelpers, ...displayHelpers, ...linkHelpers };

export function isAsset(path: string): boolean {
  return path.endsWith('.css') || path.endsWith('.client.js');
}

/** Puts the app's view files and helpers together. */
@Injectable()
export class AppViews implements OnModuleDestroy {
  private built?: Views;

  constructor(
    private readonly settings: Settings,
    private readonly table: RouteTable,
    private readonly extensions: ViewExtensions,
  ) {}

  get views(): Views {
    return (this.built ??= this.build());
  }

  onModuleDestroy(): void {
    this.built?.store.close();
  }

  private build(): Views {
    const own = this.extensions.load(Object.keys({ ...HELPERS, ...layoutHelpers }));
    const folder =
      (mount: string) =>
      (path: string): MountedSource => ({
        mount,
        source: new FolderSource(path, (name) => name.endsWith('.hbs') || isAsset(name)),
      });
    const sources = [
      ...this.table.groups.map(({ root }) => root).map(folder(FEATURES)),
      ...this.settings.legacyViews.map(folder(LEGACY)),
      ...[OWN_VIEWS, FORM_ASSETS].map(folder(DEFAULTS)),
    ];
    const views = new Views(sources, new Map([...Object.entries(HELPERS), ...own]));
    if (this.settings.reloadViews) views.store.watch();
    return views;
  }
}
