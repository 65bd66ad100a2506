import { StreamableFile } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import { shapeOf } from '../../fields/index.js';
import { NOTHING_HERE } from '../http/refusals.js';
import { isRead } from '../routing/slice.js';
import type { ServedOperation } from './operation.js';
import { type PageKind, type Result, resultOf } from './results.js';
import { objectOf, type Schema } from './schema.js';
import type { Schemas } from './schemas.js';

export interface Response {
  readonly description: string;
  readonly headers?: object;
  readonly content?: Record<string, { schema: Schema }>;
}

const TEXT = { type: 'string' };
const COUNT = { type: 'integer', minimum: 0 };
const POSITIVE = { type: 'integer', minimum: 1 };
const CURSOR = { type: 'string', nullable: true };

const PAGES: Record<PageKind, [suffix: string, members: Record<string, Schema>]> = {
  page: ['Page', { page: POSITIVE, pageSize: POSITIVE, total: COUNT, pageCount: COUNT }],
  uncountedPage: [
    'UncountedPage',
    { page: POSITIVE, pageSize: POSITIVE, hasNext: { type: 'boolean' } },
  ],
  cursorPage: ['CursorPage', { pageSize: POSITIVE, nextCursor: CURSOR, previousCursor: CURSOR }],
};

const PROBLEM = objectOf(
  {
    type: TEXT,
    title: TEXT,
    status: { type: 'integer' },
    detail: TEXT,
    errors: {
      type: 'object',
      description: 'By the path of each field, such as groups[0].name.',
      additionalProperties: { type: 'array', items: TEXT },
    },
  },
  ['type', 'title', 'status', 'detail'],
);

const LOCATION = { description: 'Where the new resource can be read.', schema: TEXT };

/** By status. */
export function responsesOf(
  operation: ServedOperation,
  schemas: Schemas,
): Record<string, Response> {
  const { verb, message, pathParameters, showsDefaults } = operation;
  const problem = (description: string): Response => problemResponse(description, schemas);
  const hasInput = message && (!showsDefaults || pathParameters.length > 0);
  return {
    ...successesOf(operation, schemas),
    ...(hasInput && { 400: problem('The input is not valid.') }),
    ...(pathParameters.length > 0 && { 404: problem(NOTHING_HERE) }),
    ...(!isRead(verb) && { 409: problem('A stale version, a duplicate, or a row in use.') }),
    default: problem('Any other failure.'),
  };
}

export function problemResponse(description: string, { components }: Schemas): Response {
  const origin = { subject: 'ProblemDetails', suffix: '', place: 'api' };
  const schema = components.referTo(origin, [], () => PROBLEM);
  return { description, content: { 'application/problem+json': { schema } } };
}

function successesOf(operation: ServedOperation, schemas: Schemas): Record<string, Response> {
  const { verb, result, creates, status = 200 } = operation;
  const answer = (code: number, more?: object): Record<string, Response> => ({
    [code]: {
      description: STATUS_CODES[code] ?? 'Done',
      ...(code !== 204 && result !== null && { content: contentOf(operation, schemas) }),
      ...more,
    },
  });
  if (status !== 200 || isRead(verb) || result === StreamableFile) return answer(status);
  if (creates) return answer(201, { headers: { Location: LOCATION } });
  if (result !== undefined) return answer(result === null ? 204 : 200);
  return {
    ...answer(200, { description: "The command's result, if it has one." }),
    ...answer(204),
  };
}

function contentOf(operation: ServedOperation, schemas: Schemas): Response['content'] {
  const isFile = operation.result === StreamableFile;
  const result = resultOf(operation.result);
  const types = operation.produces ?? [isFile ? 'application/octet-stream' : 'application/json'];
  const schema = isFile
    ? { type: 'string', format: 'binary' }
    : result
      ? schemaOf(result, operation, schemas)
      : {};
  return Object.fromEntries(types.map((type) => [type, { schema }]));
}

function schemaOf({ form, type }: Result, operation: ServedOperation, schemas: Schemas): Schema {
  const { place, naming, showsDefaults } = operation;
  const item = schemas.ofClass(type, { use: showsDefaults ? 'defaults' : 'result', place, naming });
  if (form === 'one') return item;
  const items = { type: 'array', items: item };
  if (form === 'list') return items;
  const [suffix, members] = PAGES[form];
  return schemas.components.referTo({ subject: shapeOf(type), suffix, place }, [naming], () => {
    const renamed = Object.entries({ items, ...members }).map(
      ([name, schema]) => [naming?.(name) ?? name, schema] as const,
    );
    const properties = Object.fromEntries(renamed);
    return objectOf(properties, Object.keys(properties));
  });
}
