import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';

export function createApiDocument(app: INestApplication): OpenAPIObject {
  const config = new DocumentBuilder().setTitle('Purchase-order approvals').setVersion('1').build();
  return SwaggerModule.createDocument(app, config);
}

/** Swagger UI at /api/docs, and the document at /api/docs-json. It is made on first use. */
export function serveApiDocs(app: INestApplication): void {
  SwaggerModule.setup('api/docs', app, () => createApiDocument(app));
}
