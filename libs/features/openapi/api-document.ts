import { Injectable, RequestMethod, VersioningType } from '@nestjs/common';
import { ApplicationConfig, DiscoveryService } from '@nestjs/core';
import { type Class, describeClass, isClass, SetupError } from '../../common/index.js';
import { mappedFieldsOf, Mappings } from '../../mapping/index.js';
import { Binders } from '../binding/binders.js';
import { type Mapping, mappingsOf, statusOf } from '../routing/nest-metadata.js';
import { ownMethod } from '../routing/own-method.js';
import { parametersOf } from '../routing/path-pattern.js';
import { methodNamesOf } from '../routing/route-methods.js';
import { RouteTable } from '../routing/route-table.js';
import type { Operation, ServedOperation } from './operation.js';
import { mergeParameters, mergeResponses, ownOperationOf } from './own-operation.js';
import { requestOf } from './requests.js';
import { problemResponse, responsesOf } from './responses.js';
import { Schemas } from './schemas.js';
import { operationOf } from './slice-operations.js';
import { beforeDocumenting, type Options, SWAGGER } from './swagger-metadata.js';
import { takenNames } from './taken-names.js';

interface Entry {
  readonly controller: Class;
  readonly name: string;
  readonly method: object;
  readonly operation: () => Operation;
}

/** A method's metadata, in Swagger's terms. */
interface Description {
  readonly mapping: Mapping;
  readonly id: string;
  readonly operation: Options;
  readonly parameters: Options[];
  readonly responses: object;
}

/** Describes route methods to `@nestjs/swagger`. It does no work until a document is made. */
@Injectable()
export class ApiDocument {
  private readonly entries: Entry[] = [];
  private described?: { schemas: Schemas; all: Map<Entry, Description> };

  constructor(
    private readonly config: ApplicationConfig,
    private readonly discovery: DiscoveryService,
    private readonly binders: Binders,
    private readonly mappings: Mappings,
    table: RouteTable,
  ) {
    for (const route of table.slices.flatMap(({ routes }) => routes)) {
      if (route.face !== 'api') continue;
      for (const [index, name] of methodNamesOf(route).entries()) {
        this.add(route.slice.controller, name, () => operationOf(route, index > 0));
      }
    }
  }

  /**
   * Describes a route method of any controller. Call it from a constructor, as a document may
   * be made before `app.init()`.
   * @example
   * document.add(TracksController, 'list', () => ({
   *   id: 'tracks_list', tag: 'tracks', message: TrackFilter, result: { page: TrackRow },
   * }));
   */
  add(controller: Class, name: string, operation: () => Operation): void {
    const found = (controller.prototype as Record<string, object | undefined>)[name];
    if (!found) throw new SetupError(`${describeClass(controller)} has no method "${name}".`);
    const method = ownMethod(controller, name, found);
    const entry = { controller, name, method, operation };
    if (beforeDocumenting(method, () => this.write(entry))) this.entries.push(entry);
    this.described = undefined;
  }

  private write(entry: Entry): void {
    const { controller, method } = entry;
    const { schemas, all } = (this.described ??= this.describeAll());
    const { mapping, id, operation, parameters, responses } = all.get(entry)!;
    const ids = this.idsOf(id, mapping);
    let reads = 0;
    const metadata = {
      [SWAGGER.API_OPERATION]: {
        ...operation,
        // Swagger copies this object once for each URL of the method, and an id must be unique.
        get operationId(): string {
          return ids[reads++ % ids.length];
        },
      },
      [SWAGGER.API_PARAMETERS]: parameters,
      [SWAGGER.API_RESPONSE]: responses,
      [SWAGGER.API_EXTRA_MODELS]: [
        ...ownOperationOf(controller, method).models,
        ...schemas.components.modelsIn([operation, parameters, responses]),
      ],
    };
    for (const [key, value] of Object.entries(metadata)) Reflect.defineMetadata(key, value, method);
  }

  /** All at once, as a schema's name depends on its namesakes. */
  private describeAll(): NonNullable<ApiDocument['described']> {
    const schemas = new Schemas(this.binders.codec, mappedFieldsOf(this.mappings));
    const all = new Map(this.entries.map((entry) => [entry, describe(entry, schemas)]));
    const controllers = this.discovery.getControllers().map(({ metatype }): unknown => metatype);
    schemas.components.name(takenNames(controllers.filter(isClass)));
    return { schemas, all };
  }

  /** One for each URL of the method, in Nest's order. */
  private idsOf(id: string, { version, paths }: Mapping): string[] {
    const versioning = this.config.getVersioning();
    const isInUrl = versioning?.type === VersioningType.URI;
    const versions = isInUrl ? [version ?? versioning.defaultVersion].flat() : [undefined];
    return versions.flatMap((each) => {
      const stem = versions.length > 1 && typeof each === 'string' ? `${id}_v${each}` : id;
      return paths.map((_, index) => (index === 0 ? stem : `${stem}_${index + 1}`));
    });
  }
}

function describe({ controller, name, method, operation }: Entry, schemas: Schemas): Description {
  const mapping = mappingsOf(controller).find((each) => each.name === name);
  if (!mapping) throw new SetupError(`${name}() in ${describeClass(controller)} has no route.`);
  const own = ownOperationOf(controller, method);
  const given = operation();
  const served: ServedOperation = {
    ...given,
    place: given.place ?? given.tag,
    verb: RequestMethod[mapping.method],
    pathParameters: parametersOf(mapping.paths[0]),
    status: statusOf(method),
    consumes: own.consumes,
    produces: own.produces,
  };
  const { parameters, requestBody } = requestOf(served, schemas);
  const { operationId, ...stated } = own.operation;
  const problem = problemResponse('A failure.', schemas);
  return {
    mapping,
    id: typeof operationId === 'string' ? operationId + (given.share?.idSuffix ?? '') : given.id,
    operation: { tags: own.tags ?? [given.tag], ...(requestBody && { requestBody }), ...stated },
    parameters: mergeParameters(parameters, own, served),
    responses: mergeResponses(responsesOf(served, schemas), own, served, problem),
  };
}
