import { type INestApplicationContext, NotFoundException } from '@nestjs/common';
import { type DataSource, IsNull, type ObjectLiteral } from 'typeorm';
import { type Class, isRecord, SetupError } from '../../common/index.js';
import { Db } from '../../typeorm/index.js';
import { instancesOf } from '../providers.js';

/** Reads and writes through `Db`, so that a value has its declared type on each database. */
export class Rows {
  constructor(
    private readonly app: INestApplicationContext,
    private readonly sources: readonly DataSource[],
  ) {}

  insert(entity: object): Promise<object> {
    const db = this.dbOf(entity.constructor as Class);
    return db.transaction(() => db.add(entity));
  }

  async find<Entity extends object>(
    type: Class<Entity>,
    id: unknown,
    relations: readonly string[] = [],
  ): Promise<Entity | null> {
    const db = this.dbOf(type);
    try {
      return await db.transaction(() =>
        db.load(type, id as string, { relations: relations as never[] }),
      );
    } catch (error) {
      if (error instanceof NotFoundException) return null;
      throw error;
    }
  }

  async findAll<Entity extends object>(
    type: Class<Entity>,
    criteria: object,
    relations?: readonly string[],
  ): Promise<Entity[]> {
    const source = this.sourceOf(type);
    const metadata = source.getMetadata(type);
    refuseUndefined(criteria, type.name);
    const where = Object.entries(criteria).map(([name, value]): [string, unknown] => [
      name,
      value === null ? IsNull() : value,
    ]);
    const query = source
      .createQueryBuilder<ObjectLiteral>(type, 'row')
      .setFindOptions({ where: Object.fromEntries(where) });
    for (const { propertyPath } of metadata.primaryColumns) query.addOrderBy(`row.${propertyPath}`);
    const found: (Entity | null)[] = [];
    for (const row of await query.getMany()) {
      found.push(await this.find(type, metadata.getEntityIdMixedMap(row), relations));
    }
    return found.filter((entity) => entity !== null);
  }

  private sourceOf(type: Class): DataSource {
    const source = this.sources.find((each) => each.hasMetadata(type));
    if (source) return source;
    throw new SetupError(`${type.name} is not among the entities of any data source of the app.`);
  }

  private dbOf(type: Class): Db {
    this.sourceOf(type);
    const db = instancesOf(this.app, Db).find((each) => knows(each, type));
    if (db) return db;
    throw new SetupError(
      `No Db serves ${type.name}. Import DbModule.forRoot() for its data source.`,
    );
  }
}

/** TypeORM 0.3 would pass over it, and find every row. */
function refuseUndefined(criteria: object, owner: string): void {
  for (const [name, value] of Object.entries(criteria)) {
    const path = `${owner}.${name}`;
    if (value === undefined) {
      throw new SetupError(`The value for ${path} is undefined. Leave it out, or pass null.`);
    }
    if (isRecord(value) && value.constructor?.name === 'Object') refuseUndefined(value, path);
  }
}

function knows(db: Db, type: Class): boolean {
  try {
    return Boolean(db.from(type));
  } catch {
    return false;
  }
}
