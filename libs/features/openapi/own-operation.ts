import type { Class } from '../../common/index.js';
import type { ServedOperation } from './operation.js';
import type { Response } from './responses.js';
import { metadataOf, type Options, SWAGGER } from './swagger-metadata.js';

/** What Swagger's decorators say about a method, on itself or on its controller. */
export interface OwnOperation {
  readonly operation: Options;
  readonly tags?: string[];
  readonly consumes?: string[];
  readonly produces?: string[];
  readonly parameters: Options[];
  readonly responses: Record<string, Options>;
  readonly models: Class[];
}

const TYPE_OPTIONS = ['type', 'schema', 'content', 'standardSchema', 'enum'];

// Each document writes over a method's metadata, and the next must start from what its author wrote.
const originals = new WeakMap<object, OwnOperation>();

export function ownOperationOf(controller: Class, method: object): OwnOperation {
  const known = originals.get(method);
  if (known) return known;
  const listed = <T>(key: string): T[] | undefined => {
    const all = [controller, method].flatMap((target) => metadataOf<T[]>(key, target) ?? []);
    return all.length > 0 ? [...new Set(all)] : undefined;
  };
  const responsesOn = (target: object): OwnOperation['responses'] | undefined =>
    metadataOf(SWAGGER.API_RESPONSE, target);
  const own: OwnOperation = {
    operation: metadataOf(SWAGGER.API_OPERATION, method) ?? {},
    tags: listed(SWAGGER.API_TAGS),
    consumes: listed(SWAGGER.API_CONSUMES),
    produces: listed(SWAGGER.API_PRODUCES),
    parameters: listed<Options>(SWAGGER.API_PARAMETERS)?.reverse() ?? [],
    responses: { ...responsesOn(controller), ...responsesOn(method) },
    models: metadataOf(SWAGGER.API_EXTRA_MODELS, method) ?? [],
  };
  originals.set(method, own);
  return own;
}

/** An own parameter that names no type keeps ours. */
export function mergeParameters(
  ours: readonly Options[],
  { parameters }: OwnOperation,
  { verb, pathParameters }: ServedOperation,
): Options[] {
  const own = parameters.filter((parameter) =>
    parameter.in === 'path'
      ? pathParameters.includes(parameter.name as string)
      : parameter.in !== 'body' || verb !== 'GET',
  );
  const isSame = (a: Options, b: Options): boolean => a.in === b.in && a.name === b.name;
  const merged = ours.map((parameter) => {
    const twin = own.find((other) => isSame(parameter, other));
    return twin && hasType(twin) ? twin : { ...parameter, ...twin };
  });
  return [...merged, ...own.filter((parameter) => !ours.some((other) => isSame(parameter, other)))];
}

/** An own response that names no type keeps ours, or is a problem if it is a failure. */
export function mergeResponses(
  ours: Record<string, Response>,
  { responses }: OwnOperation,
  { share }: ServedOperation,
  problem: Response,
): Record<string, object> {
  const isSuccess = (status: string): boolean => status.startsWith('2');
  const own = Object.entries(responses).filter(
    ([status]) => !isSuccess(status) || (share?.takes(Number(status)) ?? true),
  );
  // We offer two successes only where we cannot tell which it is.
  const isSettled = own.some(([status]) => isSuccess(status) && status in ours);
  const merged: Record<string, object> = Object.fromEntries(
    Object.entries(ours).filter(([status]) => !isSettled || !isSuccess(status)),
  );
  for (const [status, response] of own) {
    const { content, ...base } = ours[status] ?? (/^[45]/.test(status) ? problem : {});
    const { example, examples, ...rest } = response;
    const media = Object.entries(content ?? {}).map(([type, { schema }]) => [
      type,
      { schema, ...(example !== undefined && { example }), ...(examples ? { examples } : {}) },
    ]);
    const body =
      hasType(response) || !content
        ? response
        : { ...rest, content: Object.fromEntries(media) as object };
    const headers = { ...base.headers, ...(response.headers as object | undefined) };
    merged[status] = {
      ...body,
      description: response.description || (base.description ?? ''),
      ...(Object.keys(headers).length > 0 && { headers }),
    };
  }
  return merged;
}

function hasType(options: Options): boolean {
  return TYPE_OPTIONS.some((name) => options[name] !== undefined);
}
