import { NestFactory } from '@nestjs/core';
import { serveApiDocs } from './api-docs.js';
import { AppModule } from './app.module.js';

const app = await NestFactory.create(AppModule, { logger: ['fatal', 'error', 'warn'] });
app.enableShutdownHooks();
serveApiDocs(app);
await app.listen(process.env.PORT ?? 3000, '127.0.0.1');
console.log(`The sample is at ${await app.getUrl()}`);
