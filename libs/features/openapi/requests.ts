import { itemTypeOf, type Shape, shapeOf, type ValueType } from '../../fields/index.js';
import { MULTIPART } from '../binding/read-body.js';
import { isRead } from '../routing/slice.js';
import type { ServedOperation } from './operation.js';
import type { Schema } from './schema.js';
import type { Property, Schemas } from './schemas.js';
import type { Options } from './swagger-metadata.js';

export interface Request {
  readonly parameters: Options[];
  readonly requestBody?: Options;
}

const NESTED = { style: 'deepObject', explode: true };

/** The parameters and the body that bind an operation's message. */
export function requestOf(operation: ServedOperation, schemas: Schemas): Request {
  const { message, verb, pathParameters, place, naming, merges, showsDefaults } = operation;
  const shape = message && shapeOf(message);
  const usage = { use: merges ? 'patch' : 'input', place, naming } as const;
  const hasBody = !isRead(verb) && verb !== 'DELETE' && !operation.bodyField;
  const isInPath = (name: string): boolean => pathParameters.includes(name);
  const fields = [...(shape?.fields.values() ?? [])].filter(({ bound }) => bound);
  const sends = !showsDefaults && fields.some(({ name }) => !isInPath(name));
  // First, as the objects that it holds are named after it.
  const body = shape && sends && hasBody && schemas.ofShape(shape, usage, pathParameters);
  const properties = shape ? schemas.propertiesOf(shape, usage) : [];
  const others = sends ? properties.filter(({ field }) => !isInPath(field.name)) : [];

  const parameters: Options[] = pathParameters.map((name) => {
    const schema = properties.find(({ field }) => field.name === name)?.schema;
    const known = schema && Object.keys(schema).length > 0 ? schema : { type: 'string' };
    return { name, in: 'path', required: true, ...described(known) };
  });
  if (!body) {
    const list = others.find(({ field }) => field.name === operation.bodyField);
    const content = { 'application/json': { schema: list?.schema } };
    return {
      parameters: [...parameters, ...others.filter((each) => each !== list).map(queryParameter)],
      requestBody: list && { required: true, content },
    };
  }

  const isUpload = holdsFile(shape, new Set());
  const json = [...(merges ? ['application/merge-patch+json'] : []), 'application/json'];
  const nested = others.filter(({ schema }) => isNested(schema));
  const encoding = Object.fromEntries(nested.map(({ name }) => [name, NESTED]));
  const content = (operation.consumes ?? (isUpload ? [MULTIPART] : json)).map((type) => [
    type,
    { schema: body, ...(type.includes('form') && nested.length > 0 && { encoding }) },
  ]);
  const required = others.some((property) => property.required);
  return { parameters, requestBody: { required, content: Object.fromEntries(content) as object } };
}

function queryParameter({ name, schema, required, field }: Property): Options {
  const parameter = { name, in: 'query', required };
  if (field.type.kind === 'json' && (schema.type === 'object' || (!schema.type && !schema.anyOf))) {
    return { ...parameter, content: { 'application/json': { schema } } };
  }
  return { ...parameter, ...(isNested(schema) && NESTED), ...described(schema) };
}

/** Tools show the description of a parameter, not that of its schema. */
function described(schema: Schema): Options {
  if (schema.description === undefined) return { schema };
  const { description, ...rest } = schema;
  return { description, schema: rest };
}

function isNested(schema: Schema): boolean {
  if (schema.items) return isNested(schema.items);
  return schema.type === 'object' || schema.$ref !== undefined || schema.allOf !== undefined;
}

function holdsFile(shape: Shape, seen: Set<Shape>): boolean {
  if (seen.has(shape)) return false;
  seen.add(shape);
  const isOrHolds = (type: ValueType): boolean =>
    type.kind === 'file' || (type.kind === 'object' && holdsFile(type.shape, seen));
  return [...shape.fields.values()].some(({ bound, type }) => bound && isOrHolds(itemTypeOf(type)));
}
