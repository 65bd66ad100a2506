import {
  type Field,
  findRule,
  type JsonSchema,
  type Rule,
  statedLimit,
} from '../../fields/index.js';
import { enumOf, extended, orNull, type Schema } from './schema.js';

type Keywords = (...constraints: never[]) => Schema;

const format = (name: string) => (): Schema => ({ format: name });

/** By JSON type, the keywords that say what a rule of class-validator says. */
const KEYWORDS: Record<string, Record<string, Keywords>> = {
  string: {
    isLength: (minLength: number, maxLength?: number) => ({ minLength, maxLength }),
    minLength: (minLength: number) => ({ minLength }),
    maxLength: (maxLength: number) => ({ maxLength }),
    isNotEmpty: () => ({ minLength: 1 }),
    matches: (pattern: RegExp | string, flags?: string) => {
      const { source, flags: all } = new RegExp(pattern, flags);
      // JSON Schema has no flags, and would refuse what these let through.
      return /[imsv]/.test(all) ? {} : { pattern: source };
    },
    isEmail: format('email'),
    isUrl: format('uri'),
    isUuid: format('uuid'),
    isFqdn: format('hostname'),
    isBase64: format('byte'),
    isRFC3339: format('date-time'),
    isIp: (version?: string | number) => (version ? { format: `ipv${version}` } : {}),
    equals: (value: unknown) => ({ enum: [value] }),
  },
  number: {
    min: (minimum: number) => ({ minimum }),
    max: (maximum: number) => ({ maximum }),
    isPositive: () => ({ minimum: 0, exclusiveMinimum: true }),
    isNegative: () => ({ maximum: 0, exclusiveMaximum: true }),
    isDivisibleBy: (multipleOf: number) => ({ multipleOf }),
    isLatitude: () => ({ minimum: -90, maximum: 90 }),
    isLongitude: () => ({ minimum: -180, maximum: 180 }),
    equals: (value: unknown) => ({ enum: [value] }),
  },
  boolean: { equals: (value: unknown) => ({ enum: [value] }) },
  array: {
    arrayMinSize: (minItems: number) => ({ minItems }),
    arrayMaxSize: (maxItems: number) => ({ maxItems }),
    arrayNotEmpty: () => ({ minItems: 1 }),
    arrayUnique: (identify?: unknown) => (identify ? {} : { uniqueItems: true }),
  },
  object: { isNotEmptyObject: () => ({ minProperties: 1 }) },
};

const COPIED = [
  'format',
  'pattern',
  'minLength',
  'maxLength',
  'multipleOf',
  'minItems',
  'maxItems',
];

/** A field's schema, with what its rules or its Standard Schema ask of an input. */
export function limited(schema: Schema, field: Field): Schema {
  if (field.described) return withNode(schema, field.described.node);
  const apply = (target: Schema, each: boolean): Schema =>
    field.rules.filter((rule) => rule.each === each).reduce(withRule, target);
  return apply(
    withItems(schema, (item) => apply(item, true)),
    false,
  );
}

/** What an upload must be, which no keyword can say. */
export function uploadNote(field: Field): string | undefined {
  const [size] = findRule(field, 'fileSize')?.constraints ?? [];
  const [types] = findRule(field, 'fileType')?.constraints ?? [];
  const notes = [
    types && `Of type ${(types as string[]).join(', ')}.`,
    size && `At most ${size as number} bytes.`,
  ];
  return notes.filter(Boolean).join(' ') || undefined;
}

/** Adds limits. Of two on one thing, the tighter holds. */
export function tightened(schema: Schema, limits: Schema): Schema {
  const isLooser = (keyword: string): boolean => {
    const bound = keyword.replace(/^exclusiveM/, 'm');
    const [known, added] = [schema[bound], limits[bound]] as number[];
    return bound.startsWith('min') ? known > added : bound.startsWith('max') && known < added;
  };
  const tighter = Object.entries(limits).filter(([keyword]) => !isLooser(keyword));
  const result = { ...extended(schema, Object.fromEntries(tighter)) };
  if (result.minimum !== schema.minimum && !limits.exclusiveMinimum) delete result.exclusiveMinimum;
  if (result.maximum !== schema.maximum && !limits.exclusiveMaximum) delete result.exclusiveMaximum;
  return result;
}

function withRule(schema: Schema, { name, constraints, check }: Rule): Schema {
  const known = KEYWORDS[schema.type === 'integer' ? 'number' : (schema.type ?? '')];
  if (!known || !Object.hasOwn(known, name) || check?.isCustom) return schema;
  return tightened(schema, known[name](...(constraints as never[])));
}

function withItems(schema: Schema, change: (item: Schema) => Schema): Schema {
  const { items, additionalProperties: values } = schema;
  if (items) return { ...schema, items: change(items) };
  return typeof values === 'object' ? { ...schema, additionalProperties: change(values) } : schema;
}

function withNode(schema: Schema, node: JsonSchema): Schema {
  if (schema.$ref !== undefined || node.native) return schema;
  if (!schema.type && !schema.anyOf) return fromNode(node);
  const item = node.items ?? node.additionalProperties;
  const inner =
    typeof item === 'object' ? withItems(schema, (each) => withNode(each, item)) : schema;
  const { exclusiveMinimum: above, exclusiveMaximum: below } = node;
  return extended(inner, {
    ...Object.fromEntries(Object.entries(node).filter(([keyword]) => COPIED.includes(keyword))),
    ...(node.format === 'time' && { format: undefined }),
    ...(node.const !== undefined && { enum: [node.const] }),
    minimum: above ?? statedLimit(node.minimum),
    maximum: below ?? statedLimit(node.maximum),
    exclusiveMinimum: above === undefined ? undefined : true,
    exclusiveMaximum: below === undefined ? undefined : true,
  });
}

/** For what binding takes as free JSON and leaves to the schema, such as a union. */
function fromNode(node: JsonSchema): Schema {
  const types = [node.type ?? []].flat();
  const options =
    node.anyOf ?? node.oneOf ?? (types.length > 1 && types.map((type) => ({ ...node, type })));
  if (options) {
    const present = options.filter(({ type }) => type !== 'null').map(fromNode);
    const schema = present.length === 1 ? present[0] : { anyOf: present };
    return present.length < options.length ? orNull(schema) : schema;
  }
  const [type] = types;
  if (!type || type === 'null') return {};
  const properties = Object.entries(node.properties ?? {}).map(([name, of]) => [
    name,
    fromNode(of),
  ]);
  const schema = extended(node.enum ? enumOf(node.enum) : { type }, {
    items: type === 'array' ? {} : undefined,
    properties: node.properties && (Object.fromEntries(properties) as Schema['properties']),
    required: node.required?.length ? node.required : undefined,
  });
  return withNode(schema, node);
}
