import { type DynamicModule, Module } from '@nestjs/common';
import { BusesModule } from '../mediator/index.js';
import { FeatureFoldersCoreModule } from './core.module.js';
import type { FeatureFoldersAsyncOptions, FeatureFoldersOptions } from './options.js';
import { SliceGroup } from './routing/slice-group.js';
import { Settings } from './settings.js';

/** Serves each folder under `root` as a slice. */
@Module({})
export class FeatureFoldersModule {
  /**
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
    const module = SliceGroup.load(options).then((group) => ({
      module: FeatureFoldersModule,
      imports: [FeatureFoldersCoreModule.with(settings, imports), BusesModule, ...imports],
      controllers: group.controllers,
      providers: [{ provide: SliceGroup, useValue: group }, ...group.providers],
    }));
    // Nest awaits it only later, and reports a failure then.
    module.catch(() => undefined);
    return module;
  }
}
