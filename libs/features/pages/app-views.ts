import { Injectable, Logger, type OnModuleDestroy } from '@nestjs/common';
import { fileURLToPath } from 'node:url';
import { type Class, describeClass, isClass, SetupError } from '../../common/index.js';
import { displayHelpers, FORM_ASSETS, formHelpers } from '../../forms/index.js';
import { RequestScope } from '../../mediator/index.js';
import {
  DEFAULTS,
  FolderSource,
  layoutHelpers,
  LEGACY,
  type MountedSource,
  type ViewOwner,
  Views,
} from '../../views/index.js';
import { RouteTable } from '../routing/route-table.js';
import { Settings } from '../settings.js';
import { Components } from './components.js';
import { linkHelpers } from './link-helpers.js';
import { listHelpers } from './list-helpers.js';
import { ViewExtensions } from './view-extensions.js';

/** Holds the library's own layouts, error view and translations. */
export const DEFAULT_VIEWS = fileURLToPath(new URL('../defaults', import.meta.url));

/** Puts the app's view files and helpers together. */
@Injectable()
export class AppViews implements OnModuleDestroy {
  private readonly logger = new Logger('FeatureFolders');
  private built?: Views;

  constructor(
    private readonly settings: Settings,
    private readonly table: RouteTable,
    private readonly extensions: ViewExtensions,
    private readonly components: Components,
    private readonly scope: RequestScope,
  ) {}

  get views(): Views {
    return (this.built ??= this.build());
  }

  onModuleDestroy(): void {
    this.built?.store.close();
  }

  /** A source or an expander is given either as itself or as its provider's class. */
  instanceOf<T extends object>(given: T | Class<T>): T {
    if (!isClass(given)) return given;
    const [provider] = this.scope.find<T>((type) => type === given);
    if (provider?.instance) return provider.instance;
    throw new SetupError(
      provider
        ? `${describeClass(given)} is named in the option views, so it must not be request-scoped.`
        : `${describeClass(given)} is named in the option views, but is no provider. Export it with @Injectable() from a feature folder, or list it in a module.`,
    );
  }

  private build(): Views {
    const { locale, views: options } = this.settings;
    const ours = {
      ...formHelpers,
      ...displayHelpers,
      ...linkHelpers,
      ...listHelpers,
      component: this.components.helper,
    };
    const theirs = this.extensions.load(Object.keys({ ...ours, ...layoutHelpers }));
    return new Views({
      sources: this.sources(),
      helpers: new Map([...Object.entries(ours), ...theirs]),
      locale,
      engine: options.engine,
      formats: options.locations,
      cacheSize: options.cacheSize ?? 2000,
      onError: (error) => this.logger.error(error),
    });
  }

  private sources(): MountedSource[] {
    const {
      reloadViews: watch,
      legacyViews,
      views: { sources = [] },
    } = this.settings;
    const folder = (mount: string, path: string): MountedSource => ({
      mount,
      source: new FolderSource(path, { watch }),
    });
    const roots = (ofAreas: boolean): MountedSource[] =>
      this.table.groups
        .filter(({ prefix }) => (prefix !== '') === ofAreas)
        .map(({ root, prefix }) => folder(prefix && `${prefix}/`, root));
    const stack = sources.includes('features') ? sources : [...sources, 'features' as const];
    return [
      ...stack.flatMap((each) =>
        each === 'features' ? roots(false) : { mount: '', source: this.instanceOf(each) },
      ),
      // After the app's own, which so override a plugin's.
      ...roots(true),
      ...legacyViews.map((path) => folder(LEGACY, path)),
      ...[DEFAULT_VIEWS, FORM_ASSETS].map((path) => ({
        mount: DEFAULTS,
        source: new FolderSource(path),
      })),
    ];
  }
}

/** Names a view in a trace. */
export function viewPath({ folder }: ViewOwner, name: string): string {
  return folder === '' || folder.endsWith(`/${name}`) ? folder || name : `${folder}/${name}`;
}
