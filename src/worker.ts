import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';

// The same module with no HTTP server: it only runs after-commit handlers.
const app = await NestFactory.createApplicationContext(AppModule, {
  logger: ['fatal', 'error', 'warn'],
});
app.enableShutdownHooks();
console.log('The worker is waiting for events.');
