import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import {
  deviceExpander,
  FeatureFoldersModule,
  languageExpander,
  themeExpander,
} from 'nestjs-feature-folders';
import { DbModule } from 'nestjs-feature-folders/typeorm';
import { join } from 'node:path';
import { databaseOptions } from './database/options.js';

@Module({
  imports: [
    TypeOrmModule.forRootAsync({ useFactory: () => databaseOptions(process.env.DATABASE_URL) }),
    DbModule.forRoot(),
    FeatureFoldersModule.forRoot({
      root: join(import.meta.dirname, 'features'),
      api: { prefix: 'api' },
      locales: ['de'],
      views: {
        expanders: [themeExpander({ themes: ['contrast'] }), languageExpander(), deviceExpander()],
      },
    }),
  ],
})
export class AppModule {}
