import { Injectable } from '@nestjs/common';
import { isRecord, SetupError } from '../common/index.js';
import { Units, writeInQuery } from '../typeorm/index.js';

/** Raises domain events. */
@Injectable()
export class Events {
  /** @internal */
  constructor(private readonly units: Units) {}

  /**
   * Notes an event in the running command. Its before-commit handlers run when that ends, and its
   * after-commit handlers if it commits.
   * @example
   * events.raise(new OrderPlaced(order.id));
   */
  raise(event: object): void {
    const type = (event as { constructor?: { name: string } } | undefined)?.constructor;
    if (!isRecord(event) || !type || type.name === 'Object') {
      throw new SetupError(
        'events.raise() takes an instance of an event class: new OrderPlaced().',
      );
    }
    const scope = this.units.scopes.current;
    if (scope?.isReadOnly) throw writeInQuery(`raise an event, such as ${type.name}`);
    if (scope) return scope.unit!.raised.add(event);
    throw new SetupError(
      `${type.name} was raised outside a command, or after its end, so it could be lost. ` +
        'Raise it in a command that the Mediator sends, or inside db.transaction().',
    );
  }
}
