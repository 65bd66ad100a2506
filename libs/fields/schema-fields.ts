import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { Field, Rule, Shape, ValueType } from './field.js';
import { membersFrom } from './infer-type.js';
import { labelFor } from './label.js';

/** Draft 2020-12, as far as it is read here. */
export interface JsonSchema {
  type?: string | string[];
  format?: string;
  title?: string;
  description?: string;
  $ref?: string;
  $defs?: Record<string, JsonSchema>;
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  required?: string[];
  items?: JsonSchema;
  minLength?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  /** The JavaScript type, where JSON has none for it. */
  native?: string;
}

const NATIVE: Record<string, ValueType> = {
  date: { kind: 'instant' },
  bigint: { kind: 'bigint' },
  file: { kind: 'file' },
};

const FORMATS: Record<string, ValueType> = {
  date: { kind: 'day' },
  time: { kind: 'time' },
  'date-time': { kind: 'isoText' },
};

// Zod refuses dates and big integers unless told to let them through. Others ignore these.
const libraryOptions = {
  unrepresentable: 'any',
  override(node: { zodSchema: { type?: string }; jsonSchema: JsonSchema }): void {
    const { type = '' } = node.zodSchema;
    if (Object.hasOwn(NATIVE, type)) node.jsonSchema.native = type;
  },
};

/** The fields of a schema that can describe itself as JSON Schema; else undefined. */
export function schemaShapeOf(schema: StandardSchemaV1): Shape | undefined {
  const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  const root = jsonSchema?.input({ target: 'draft-2020-12', libraryOptions }) as JsonSchema;
  return root?.properties ? new SchemaReader(root).shapeOf(root) : undefined;
}

class SchemaReader {
  private readonly shapes = new Map<JsonSchema, Shape>();

  constructor(private readonly root: JsonSchema) {}

  shapeOf(node: JsonSchema): Shape {
    const known = this.shapes.get(node);
    if (known) return known;
    const properties = Object.entries(node.properties ?? {});
    const defaults = properties.filter(([, property]) => property.default !== undefined);
    const fields = new Map<string, Field>();
    const create = (): Record<string, unknown> =>
      Object.fromEntries(defaults.map(([name, from]) => [name, structuredClone(from.default)]));
    const shape = { fields, create };
    this.shapes.set(node, shape);
    for (const [name, property] of properties) {
      fields.set(name, this.fieldOf(name, property, node.required?.includes(name) ?? false));
    }
    return shape;
  }

  private fieldOf(name: string, property: JsonSchema, required: boolean): Field {
    const node = this.resolve(property);
    const nullable = [property.type, ...(property.anyOf ?? []).map(({ type }) => type)]
      .flat()
      .includes('null');
    const type = this.typeOf(node);
    return {
      name,
      label: property.title ?? labelFor(name),
      type,
      rules: limitsOf(node),
      conditions: [],
      optional: !required || nullable,
      nullable,
      refusesEmpty: type.kind !== 'text' || Boolean(node.minLength ?? node.format),
      bound: true,
      display: { hint: property.description },
      described: { node, required },
    };
  }

  /** Follows a reference, and looks through "or null". */
  private resolve(node: JsonSchema): JsonSchema {
    if (node.$ref) return this.root.$defs?.[node.$ref.replace('#/$defs/', '')] ?? this.root;
    const others = node.anyOf?.filter(({ type }) => type !== 'null');
    return others?.length === 1 ? this.resolve(others[0]) : node;
  }

  private typeOf(from: JsonSchema): ValueType {
    const node = this.resolve(from);
    if (node.native) return NATIVE[node.native];
    const members = node.enum && membersFrom(node.enum);
    if (members) return { kind: 'enum', members };
    const [type, another] = [node.type].flat().filter((name) => name !== 'null');
    const rest = node.additionalProperties;
    switch (another ? undefined : type) {
      case 'string':
        return FORMATS[node.format ?? ''] ?? { kind: 'text' };
      case 'integer':
      case 'number':
        return { kind: 'number', integer: type === 'integer' };
      case 'boolean':
        return { kind: 'boolean' };
      case 'array':
        return { kind: 'list', item: this.typeOf(node.items ?? {}) };
      case 'object':
        if (node.properties) return { kind: 'object', shape: this.shapeOf(node) };
        return { kind: 'dictionary', item: this.typeOf(typeof rest === 'object' ? rest : {}) };
      default:
        return { kind: 'json' };
    }
  }
}

/** The limits that forms show as attributes, under class-validator's names. */
function limitsOf(node: JsonSchema): Rule[] {
  return Object.entries({
    minLength: node.minLength,
    maxLength: node.maxLength,
    min: statedLimit(node.minimum),
    max: statedLimit(node.maximum),
    isEmail: node.format === 'email' || undefined,
    isUrl: node.format === 'uri' || undefined,
  })
    .filter(([, limit]) => limit !== undefined)
    .map(([name, limit]) => ({ name, constraints: [limit], each: false }));
}

/** Zod bounds each integer by what JavaScript can hold, which is no limit of the app's. */
export function statedLimit(limit?: number): number | undefined {
  return Math.abs(limit ?? 0) === Number.MAX_SAFE_INTEGER ? undefined : limit;
}
