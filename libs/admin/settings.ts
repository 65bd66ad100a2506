import pluralize from 'pluralize';
import { getMetadataArgsStorage } from 'typeorm';
import {
  type Class,
  didYouMean,
  humanize,
  isClass,
  isRedisUrl,
  lineageOf,
  routePrefixOf,
  SetupError,
} from '../common/index.js';
import { type Classes, classesOf } from './classes.js';
import type { AdminEntity, AdminLimits, AdminOptions } from './options.js';

const DEFAULT_LIMITS: AdminLimits = {
  bulkSize: 500,
  pageSize: 500,
  graphDepth: 3,
  relatedRows: 10_000,
};

const ENTITY_OPTIONS = 'path label title columns hidden readOnly inline actions rows'.split(' ');
const TAKEN_PATHS = ['api', 'dead-letters', 'home', 'shared'];

/** What is known of an entity before there is a data source, which is enough for its routes. */
export interface Listing extends AdminEntity {
  readonly path: string;
  readonly label: string;
  /** One row, such as "Invoice line". */
  readonly noun: string;
  readonly classes: Classes;
  /** Its to-many relations that lead to listed entities. */
  readonly collections: Map<string, Listing>;
}

/** The options, checked and with their defaults. */
export class AdminSettings {
  readonly prefix: string;
  readonly apiPrefix: string;
  readonly title: string;
  readonly limits: AdminLimits;
  readonly redis?: string;
  readonly listings: readonly Listing[];

  constructor(options: AdminOptions) {
    if (typeof options?.authorize !== 'function') {
      throw new SetupError(
        'AdminModule has no option authorize, and is closed without it. Give it a function of the request, the scope and the entity.',
      );
    }
    this.prefix = pathFrom('prefix', options.prefix ?? 'admin');
    this.apiPrefix = pathFrom('apiPrefix', options.apiPrefix ?? `${this.prefix}/api`);
    this.title = options.title ?? 'Admin';
    this.limits = limitsFrom(options.limits);
    this.redis = options.redis || undefined;
    if (this.redis && !isRedisUrl(this.redis)) {
      throw new SetupError('The option redis of AdminModule must be a redis:// or rediss:// URL.');
    }
    if (!options.entities?.length) throw new SetupError('Give AdminModule some entities.');
    this.listings = options.entities.map(listingOf);
    const taken = new Set<unknown>(TAKEN_PATHS);
    for (const listing of this.listings) {
      const { entity, path } = listing;
      if (taken.has(entity)) throw new SetupError(`AdminModule lists ${entity.name} twice.`);
      if (taken.has(path) || !/^[\w-]+$/.test(path)) {
        throw new SetupError(
          `The admin cannot serve ${entity.name} at "${path}". Give it another name with adminEntity(${entity.name}, { path }).`,
        );
      }
      taken.add(entity).add(path);
      findCollections(listing, this.listings);
    }
  }
}

function listingOf(given: Class | AdminEntity, index: number): Listing {
  const { entity, options } = isClass(given)
    ? ({ entity: given, options: {} } as AdminEntity)
    : (given ?? {});
  if (!isClass(entity)) {
    throw new SetupError(`entities[${index}] of AdminModule is no class. Name an entity class.`);
  }
  const unknown = Object.keys(options).find((name) => !ENTITY_OPTIONS.includes(name));
  if (unknown) {
    throw new SetupError(
      `adminEntity(${entity.name}) has no option "${unknown}".${didYouMean(unknown, ENTITY_OPTIONS)}`,
    );
  }
  const noun = humanize(entity.name.replace(/(?<=.)Entity$/, ''));
  const path = options.path ?? pluralize(noun).toLowerCase().replaceAll(' ', '-');
  const label = options.label ?? pluralize(noun);
  return { entity, options, path, label, noun, classes: classesOf(entity), collections: new Map() };
}

function findCollections({ entity, collections }: Listing, all: readonly Listing[]): void {
  for (const relation of getMetadataArgsStorage().filterRelations(lineageOf(entity))) {
    const { type, relationType, propertyName } = relation;
    const target: unknown = typeof type === 'function' ? (type as () => unknown)() : type;
    const found = all.find((other) => namesOf(other.entity).includes(target));
    if (found && relationType.endsWith('-many') && /^\w+$/.test(propertyName)) {
      collections.set(propertyName, found);
    }
  }
}

/** The ways in which a relation may name an entity. */
function namesOf(entity: Class): unknown[] {
  const tables = getMetadataArgsStorage().filterTables(entity);
  return [entity, entity.name, ...tables.map(({ name }) => name)];
}

function pathFrom(option: string, path: string): string {
  const prefix = routePrefixOf(path);
  if (prefix) return prefix;
  throw new SetupError(
    `The option ${option} of AdminModule is ${JSON.stringify(path)}. Give a path such as "admin".`,
  );
}

function limitsFrom(given: Partial<AdminLimits> = {}): AdminLimits {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!(name in DEFAULT_LIMITS)) {
      const advice = didYouMean(name, Object.keys(DEFAULT_LIMITS));
      throw new SetupError(`AdminModule has no limit "${name}".${advice}`);
    }
    if (!Number.isInteger(value) || value < 1) {
      throw new SetupError(`The limit ${name} of AdminModule must be a whole number above 0.`);
    }
  }
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(entries) };
}
