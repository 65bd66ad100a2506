import { Injectable } from '@nestjs/common';
import type { Class } from '../common/index.js';
import { shapeOf } from '../fields/index.js';
import { EntityWriter } from './entity-writer.js';
import { Mappings } from './mappings.js';
import { ObjectReader } from './object-reader.js';

/** Maps objects in memory, by the app's profiles, or by name where there is none. */
@Injectable()
export class Mapper {
  private readonly writer: EntityWriter;

  /** @internal */
  constructor(private readonly mappings: Mappings) {
    this.writer = new EntityWriter(mappings);
  }

  /**
   * Makes a new `target` from `source`.
   * @example
   * const user = db.add(mapper.map(command, User));
   */
  map<Target extends object>(source: object, target: Class<Target>): Target {
    return this.mapOnto(source, shapeOf(target).create() as Target);
  }

  /** Makes a new `target` from each source. */
  mapArray<Target extends object>(sources: Iterable<object>, target: Class<Target>): Target[] {
    return Array.from(sources, (source) => this.map(source, target));
  }

  /**
   * Changes `target` to match `source`, skipping `undefined`, and returns it. On an entity it
   * leaves the key and the version alone, and adds, updates and removes children.
   * @example
   * mapper.mapOnto(command, await db.load(User, command.id));
   */
  mapOnto<Target extends object>(source: object, target: Target): Target {
    if (source == null || target == null || target instanceof Promise) {
      const hint = target instanceof Promise ? ' Await the target first.' : '';
      throw new TypeError(`The mapper needs two objects, but got ${source} and ${target}.${hint}`);
    }
    const model = this.mappings.modelOf(target.constructor as Class);
    if (model.entity) this.writer.write(source, target, model);
    else new ObjectReader(this.mappings).fill(source, target);
    return target;
  }
}
