import type { Class } from '../../common/index.js';

// Swagger is an optional peer and slow to load, so its metadata is read and written without it.

/** Those of Swagger's exported `DECORATORS` that are used here. */
export const SWAGGER = {
  API_OPERATION: 'swagger/apiOperation',
  API_RESPONSE: 'swagger/apiResponse',
  API_PRODUCES: 'swagger/apiProduces',
  API_CONSUMES: 'swagger/apiConsumes',
  API_TAGS: 'swagger/apiUseTags',
  API_PARAMETERS: 'swagger/apiParameters',
  API_MODEL_PROPERTIES: 'swagger/apiModelProperties',
  API_MODEL_PROPERTIES_ARRAY: 'swagger/apiModelPropertiesArray',
  API_MODEL_PROPERTY_HIDDEN: 'swagger/apiModelPropertyHidden',
  API_EXCLUDE_ENDPOINT: 'swagger/apiExcludeEndpoint',
  API_EXTRA_MODELS: 'swagger/apiExtraModels',
  API_SCHEMA: 'swagger/apiSchema',
} as const;

/** The options of one of Swagger's decorators. */
export type Options = Record<string, unknown>;

const EXCLUDED = { disable: true };

export function metadataOf<T>(key: string, target: object, property?: string): T | undefined {
  return Reflect.getMetadata(key, target, property!) as T | undefined;
}

export function excludeFromDocuments(method: object): void {
  Reflect.defineMetadata(SWAGGER.API_EXCLUDE_ENDPOINT, EXCLUDED, method);
}

/** Swagger asks whether a method is excluded before it reads anything else about it. */
class Visit {
  constructor(private readonly prepare: () => void) {}

  get disable(): boolean {
    this.prepare();
    return false;
  }
}

/** Runs `prepare` each time that a document is about to take the method. False if none will. */
export function beforeDocumenting(method: object, prepare: () => void): boolean {
  const own = metadataOf<{ disable: boolean }>(SWAGGER.API_EXCLUDE_ENDPOINT, method);
  if (!(own instanceof Visit) && own?.disable) return false;
  Reflect.defineMetadata(SWAGGER.API_EXCLUDE_ENDPOINT, new Visit(prepare), method);
  return true;
}

/** What `@ApiSchema` says about a class. */
export function schemaOptionsOf(type: Class): Options & { name?: string } {
  const all = Reflect.getOwnMetadata(SWAGGER.API_SCHEMA, type) as Options[] | undefined;
  return all?.at(-1) ?? {};
}

/** A class that Swagger turns into just this schema. */
export function modelOf(name: string, schema: object): Class {
  class Model {}
  Reflect.defineMetadata(SWAGGER.API_SCHEMA, [{ ...schema, name }], Model);
  return Model;
}

/** The names that `@ApiProperty` is on. */
export function documentedPropertiesOf({ prototype }: Class): string[] {
  const keys = metadataOf<string[]>(SWAGGER.API_MODEL_PROPERTIES_ARRAY, prototype as object) ?? [];
  return keys.map((key) => key.slice(1));
}

/** Swagger takes a type as a class, in a list, or from a function named `type`. */
export function unwrapType(given: unknown): { type: unknown; depth: number } {
  const isLazy = typeof given === 'function' && given.name === 'type';
  if (isLazy) return unwrapType((given as () => unknown)());
  if (!Array.isArray(given)) return { type: given, depth: 0 };
  const { type, depth } = unwrapType(given[0]);
  return { type, depth: depth + 1 };
}
