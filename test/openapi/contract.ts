import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type SwaggerDocumentOptions, SwaggerModule } from '@nestjs/swagger';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv } from 'ajv';
import formats from 'ajv-formats';
import type { Answer } from '../support/client.js';

export function documentOf(
  app: INestApplication,
  version = '3.0.0',
  options?: SwaggerDocumentOptions,
): any {
  const config = new DocumentBuilder().setOpenAPIVersion(version).build();
  return JSON.parse(JSON.stringify(SwaggerModule.createDocument(app, config, options)));
}

export function operationsOf(document: any) {
  return Object.entries<object>(document.paths).flatMap(([path, item]) =>
    Object.entries<any>(item).map(([verb, operation]) => ({
      route: `${verb.toUpperCase()} ${path}`,
      path,
      ...operation,
    })),
  );
}

/** By a public validator, and by the two rules of OpenAPI that no JSON Schema can state. */
export async function expectValid(document: any) {
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
  const operations = operationsOf(document);
  const ids = operations.map(({ operationId }) => operationId);
  expect(ids).toEqual([...new Set(ids)]);
  for (const { path, parameters } of operations) {
    const declared = parameters.filter((each: any) => each.in === 'path');
    expect(declared.map(({ name }: any) => `{${name}}`)).toEqual(path.match(/\{\w+\}/g) ?? []);
  }
}

/** Holds values to a document. A field that it does not list is a fault too. */
export class Contract {
  /** The operations that have answered with success. */
  readonly covered = new Set<string>();
  private readonly ajv = formats.default(new Ajv({ strict: false, allErrors: true }));
  private readonly components: object;

  constructor(private readonly document: any) {
    const closed = Object.entries<object>(document.components.schemas).map(([name, schema]) => [
      name,
      { additionalProperties: false, ...schema },
    ]);
    this.components = { schemas: Object.fromEntries(closed) };
  }

  checker(schema: object) {
    const validate = this.ajv.compile({ ...schema, components: this.components });
    return (value: unknown) =>
      validate(value)
        ? []
        : validate.errors!.map((error) => `${error.instancePath} ${error.message}`);
  }

  /** `route` is as the document has it: `GET /api/users/{id}`. */
  expect(route: string, answer: Answer, status: number, listed: number | 'default' = status) {
    expect([route, answer.status]).toEqual([route, status]);
    const { responses } = operationsOf(this.document).find((each) => each.route === route);
    expect(status in responses ? status : 'default').toBe(listed);
    const { content, headers = {} } = responses[listed];
    for (const name of Object.keys(headers)) expect(answer.headers.get(name)).toBeTruthy();
    if (status < 300) this.covered.add(route);
    if (!content) return expect(answer.text).toBe('');
    const [type] = answer.headers.get('content-type')!.split(';');
    expect(Object.keys(content)).toContain(type);
    if (type.endsWith('json')) expect(this.checker(content[type].schema)(answer.body)).toEqual([]);
  }
}
