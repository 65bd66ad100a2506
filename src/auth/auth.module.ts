import { Global, type MiddlewareConsumer, Module, type NestModule } from '@nestjs/common';
import { Session } from './session.js';

@Global()
@Module({ providers: [Session], exports: [Session] })
export class AuthModule implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    consumer.apply(Session).forRoutes('{*path}');
  }
}
