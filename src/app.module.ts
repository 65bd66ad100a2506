import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import {
  deviceExpander,
  FeatureFoldersModule,
  languageExpander,
  themeExpander,
} from 'nestjs-feature-folders';
import { EventsModule } from 'nestjs-feature-folders/events';
import { MailModule } from 'nestjs-feature-folders/mail';
import { DbModule } from 'nestjs-feature-folders/typeorm';
import { join } from 'node:path';
import { admin } from './admin.js';
import { AuthModule } from './auth/auth.module.js';
import { databaseOptions } from './database/options.js';

const { BASE_URL, MAIL_DIR, PORT = 3000, REDIS_PREFIX, REDIS_URL, ROLE, SMTP_URL } = process.env;

@Module({
  imports: [
    TypeOrmModule.forRootAsync({ useFactory: () => databaseOptions(process.env.DATABASE_URL) }),
    DbModule.forRoot(),
    // With ROLE=web, the mails are left to the processes that worker.ts starts.
    EventsModule.forRoot({ redis: REDIS_URL, prefix: REDIS_PREFIX, worker: ROLE !== 'web' }),
    MailModule.forRoot({
      from: { name: 'Approvals', address: 'approvals@example.com' },
      url: SMTP_URL,
      directory: MAIL_DIR,
    }),
    AuthModule,
    FeatureFoldersModule.forRoot({
      root: join(import.meta.dirname, 'features'),
      api: { prefix: 'api' },
      // For the links in mails.
      baseUrl: BASE_URL || `http://127.0.0.1:${PORT}`,
      locales: ['de'],
      views: {
        expanders: [themeExpander({ themes: ['contrast'] }), languageExpander(), deviceExpander()],
      },
    }),
    admin(),
  ],
})
export class AppModule {}
