import {
  type DynamicModule,
  Module,
  type ModuleMetadata,
  Optional,
  type Type,
} from '@nestjs/common';
import { SetupError } from '../common/index.js';
import { BusesModule } from '../mediator/index.js';
import { FeatureFoldersCoreModule } from './core.module.js';
import { LazyPromise } from './lazy-promise.js';
import type { AreaOptions, FeatureFoldersAsyncOptions, FeatureFoldersOptions } from './options.js';
import { Links } from './routing/links.js';
import { SliceGroup } from './routing/slice-group.js';
import { Settings } from './settings.js';

/** Serves each folder under `root` as a slice. */
@Module({})
export class FeatureFoldersModule {
  /**
   * Import it once, in the app's root module.
   * @example
   * FeatureFoldersModule.forRoot({
   *   root: join(import.meta.dirname, 'features'),
   *   api: { prefix: 'api' },
   * })
   */
  static forRoot(options: FeatureFoldersOptions): Promise<DynamicModule> {
    return this.forRootAsync({ ...options, useFactory: () => options });
  }

  /**
   * For options that come from a provider.
   * @example
   * FeatureFoldersModule.forRootAsync({
   *   root: join(import.meta.dirname, 'features'),
   *   imports: [ConfigModule],
   *   inject: [ConfigService],
   *   useFactory: (config: ConfigService) => ({ timeZone: config.get('TIME_ZONE') }),
   * })
   */
  static forRootAsync(options: FeatureFoldersAsyncOptions): Promise<DynamicModule> {
    const { root, imports = [], inject, useFactory } = options;
    const settings = {
      provide: Settings,
      inject,
      useFactory: async (...dependencies: unknown[]) =>
        new Settings(root, await useFactory(...(dependencies as never[]))),
    };
    const core = FeatureFoldersCoreModule.with(settings, imports);
    return moduleOf(FeatureFoldersModule, () => SliceGroup.load(options), [core, ...imports]);
  }

  /**
   * Adds an area, or a plugin's slices, beside those of `forRoot`.
   * @example
   * FeatureFoldersModule.forFeature({
   *   root: join(import.meta.dirname, 'back-office'),
   *   prefix: 'office',
   *   guards: [StaffGuard],
   * })
   */
  static forFeature(options: AreaOptions): Promise<DynamicModule> {
    return moduleOf(AreaModule, () => SliceGroup.load(options, options), options.imports ?? []);
  }
}

@Module({})
class AreaModule {
  constructor(@Optional() links?: Links) {
    if (!links)
      throw new SetupError(
        'FeatureFoldersModule.forFeature() needs forRoot() in the app too. Import it.',
      );
  }
}

function moduleOf(
  module: Type,
  load: () => Promise<SliceGroup>,
  imports: NonNullable<ModuleMetadata['imports']>,
): Promise<DynamicModule> {
  // Not while the app's own imports still run: Vitest loads a file twice if both ask at once.
  return new LazyPromise(async () => {
    const group = await load();
    return {
      module,
      imports: [...imports, BusesModule],
      controllers: group.controllers as Type[],
      providers: [{ provide: SliceGroup, useValue: group }, ...(group.providers as Type[])],
    };
  });
}
