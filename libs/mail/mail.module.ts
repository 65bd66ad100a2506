import { type DynamicModule, type FactoryProvider, Module } from '@nestjs/common';
import { MAIL_TRAP } from '../common/index.js';
import { MailComposer } from './mail-composer.js';
import { Mailer } from './mailer.js';
import { MAIL_OPTIONS, type MailAsyncOptions, type MailOptions } from './options.js';

/** Provides `Mailer` to the whole app. Import it beside `FeatureFoldersModule`. */
@Module({})
export class MailModule {
  /**
   * Import it once, in the app's root module.
   * @example
   * MailModule.forRoot({ from: 'shop@example.com', url: process.env.SMTP_URL })
   */
  static forRoot(options: MailOptions): DynamicModule {
    return this.forRootAsync({ useFactory: () => options });
  }

  /** For options that come from a provider. */
  static forRootAsync({ imports, inject, useFactory }: MailAsyncOptions): DynamicModule {
    const options = { provide: MAIL_OPTIONS, inject, useFactory } as FactoryProvider;
    return {
      module: MailModule,
      global: true,
      imports,
      providers: [options, { provide: MAIL_TRAP, useValue: null }, MailComposer, Mailer],
      exports: [Mailer],
    };
  }
}
