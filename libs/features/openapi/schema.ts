/** A schema of OpenAPI 3.0. Swagger rewrites it for a document of a later version. */
export interface Schema {
  $ref?: string;
  type?: string;
  format?: string;
  description?: string;
  nullable?: boolean;
  enum?: unknown[];
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  [keyword: string]: unknown;
}

/** Adds the keywords that have a value. Those beside a `$ref` would be ignored. */
export function extended(schema: Schema, keywords: Schema): Schema {
  const added = Object.entries(keywords).filter(([, value]) => value !== undefined);
  if (added.length === 0) return schema;
  return {
    ...(schema.$ref === undefined ? schema : { allOf: [schema] }),
    ...Object.fromEntries(added),
  };
}

export function orNull(schema: Schema): Schema {
  // The way in which Swagger itself writes a reference that may be null.
  if (schema.$ref !== undefined) return { type: 'object', nullable: true, allOf: [schema] };
  if (schema.allOf) return { type: 'object', ...schema, nullable: true };
  const options = schema.anyOf ?? schema.oneOf;
  if (options && !schema.type) {
    return { ...schema, [schema.anyOf ? 'anyOf' : 'oneOf']: options.with(0, orNull(options[0])) };
  }
  if (!schema.type) return schema;
  const values = schema.enum && [...new Set([...schema.enum, null])];
  return extended(schema, { nullable: true, enum: values });
}

export function enumOf(values: readonly unknown[]): Schema {
  const typeOf = (value: unknown): string => (Number.isInteger(value) ? 'integer' : typeof value);
  const types = [...new Set(values.map(typeOf))];
  if (types.length <= 1) return { type: types[0] ?? 'string', enum: [...values] };
  return { anyOf: types.map((type) => enumOf(values.filter((value) => typeOf(value) === type))) };
}

export function objectOf(properties: Record<string, Schema>, required: string[]): Schema {
  return { type: 'object', properties, ...(required.length > 0 && { required }) };
}
