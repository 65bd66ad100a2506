// The recipes of docs/recipes.md, all in one app.
import { Module } from '@nestjs/common';
import { ConfigModule, ConfigService } from '@nestjs/config';
import { APP_GUARD, NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { TypeOrmModule } from '@nestjs/typeorm';
import session from 'express-session';
import helmet from 'helmet';
import { FeatureFoldersModule, tenantExpander } from 'nestjs-feature-folders';
import { DbModule } from 'nestjs-feature-folders/typeorm';
import { join } from 'node:path';
import passport from 'passport';
import { AuthModule } from './auth.js';

@Module({
  imports: [
    ConfigModule.forRoot({ isGlobal: true, envFilePath: join(import.meta.dirname, 'site.env') }),
    TypeOrmModule.forRootAsync({
      inject: [ConfigService],
      useFactory: (config: ConfigService) => ({
        type: 'better-sqlite3' as const,
        database: config.getOrThrow<string>('SITE_DATABASE'),
      }),
    }),
    DbModule.forRoot(),
    ThrottlerModule.forRoot({
      throttlers: [{ ttl: 60_000, limit: 100 }],
      generateKey: (context, client, name) => {
        const { method } = context.switchToHttp().getRequest<{ method: string }>();
        return [context.getClass().name, method, name, client].join();
      },
    }),
    AuthModule,
    FeatureFoldersModule.forRootAsync({
      root: join(import.meta.dirname, 'features'),
      api: { prefix: 'api' },
      inject: [ConfigService],
      useFactory: (config: ConfigService) => ({
        limits: { bodySize: Number(config.get('SITE_BODY_SIZE', 2_000_000)) },
        views: { expanders: [tenantExpander()] },
      }),
    }),
  ],
  providers: [{ provide: APP_GUARD, useClass: ThrottlerGuard }],
})
class AppModule {}

const app = await NestFactory.create<NestExpressApplication>(AppModule, { logger: ['error'] });
app.set('trust proxy', 1);
app.use(helmet({ referrerPolicy: { policy: 'same-origin' } }));
app.use(
  session({
    secret: app.get(ConfigService).getOrThrow('SITE_SECRET'),
    resave: false,
    saveUninitialized: false,
    cookie: { sameSite: 'lax', secure: 'auto' },
  }),
  passport.session(),
);
await app.listen(0, '127.0.0.1');
process.on('disconnect', () => process.exit());
process.send!(await app.getUrl());
