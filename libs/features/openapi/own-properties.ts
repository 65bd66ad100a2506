import { type Class, isClass, isRecord, lineageOf } from '../../common/index.js';
import { enumOf, extended, objectOf, orNull, type Schema } from './schema.js';
import { metadataOf, type Options, SWAGGER, unwrapType } from './swagger-metadata.js';

/** What Swagger's decorators and its CLI plugin say about a field. */
export interface OwnProperty {
  readonly isHidden: boolean;
  readonly decorated: Options;
  readonly compiled: Options;
}

type OfClass = (type: Class) => Schema;

const PLUGIN = '_OPENAPI_METADATA_FACTORY';

/** Options that give the type, or that are not keywords of a schema. */
const NOT_KEYWORDS =
  /^(type|isArray|enum|enumName|enumSchema|nullable|required|selfRequired|name|link)$/;
const OF_ITEMS = /^(format|pattern|m(in|ax)(imum|Length)|exclusive.*|multipleOf)$/;

export function ownPropertyOf(owner: Class | undefined, name: string): OwnProperty {
  if (!owner) return { isHidden: false, decorated: {}, compiled: {} };
  const read = <T>(key: string): T | undefined => metadataOf(key, owner.prototype as object, name);
  const { type, ...decorated } = read<Options>(SWAGGER.API_MODEL_PROPERTIES) ?? {};
  // The decorator copies the reflected type, which says less than the rules do.
  const isStated = type !== read('design:type') || decorated.isArray || decorated.enum;
  const compiled = lineageOf(owner)
    .map((each) => (each as { [PLUGIN]?: () => Record<string, Options> })[PLUGIN]?.()[name])
    .find(Boolean);
  return {
    isHidden: Boolean(read(SWAGGER.API_MODEL_PROPERTY_HIDDEN)),
    decorated: isStated ? { ...decorated, type } : decorated,
    compiled: compiled ?? {},
  };
}

/** The schema for the type that the options name, if they name one. */
export function statedSchema(options: Options, ofClass: OfClass): Schema | undefined {
  if (options.oneOf ?? options.anyOf ?? options.allOf) return {};
  const { type, depth } = unwrapType(options.type);
  const members: unknown = typeof options.enum === 'function' ? options.enum() : options.enum;
  let schema = members ? enumOf(valuesOf(members)) : schemaOfType(type, ofClass);
  if (!schema || type === 'array') return schema;
  const lists = depth || (options.isArray ? 1 : 0);
  for (let count = 0; count < lists; count++) schema = { type: 'array', items: schema };
  return schema;
}

export function withOwnKeywords(schema: Schema, options: Options): Schema {
  const keywords = Object.entries(options).filter(([keyword]) => !NOT_KEYWORDS.test(keyword));
  if (!schema.items) return extended(schema, Object.fromEntries(keywords));
  const pick = (ofItems: boolean): Schema =>
    Object.fromEntries(keywords.filter(([keyword]) => OF_ITEMS.test(keyword) === ofItems));
  return { ...schema, items: extended(schema.items, pick(true)), ...pick(false) };
}

function schemaOfType(type: unknown, ofClass: OfClass): Schema | undefined {
  if (type === 'array') return { type, items: {} };
  if (typeof type === 'string') return { type };
  if (isClass(type) || type === BigInt) return ofClass(type as Class);
  if (!isRecord(type) || type instanceof Promise) return undefined;
  // The plugin's form of `{ city: string }`.
  const members = Object.entries(type as Record<string, Options>);
  const properties = members.map(([name, options]) => {
    const schema = statedSchema(options, ofClass) ?? {};
    return [name, options.nullable ? orNull(schema) : schema] as const;
  });
  const required = members.filter(([, options]) => options.required).map(([name]) => name);
  return objectOf(Object.fromEntries(properties), required);
}

function valuesOf(members: unknown): unknown[] {
  if (Array.isArray(members)) return members.filter((value) => value !== null);
  // A numeric enum also maps values to names.
  return Object.entries(members as object)
    .filter(([key]) => Number.isNaN(Number(key)))
    .map(([, value]): unknown => value);
}
