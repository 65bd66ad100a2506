import type { Class } from '../../common/index.js';
import { shapeOf } from '../../fields/index.js';
import type { Mediator, ResultOf } from '../../mediator/index.js';
import type { Collection } from '../model/relations.js';
import type { Resource } from '../model/resource.js';
import type { AdminRequest } from '../options.js';
import type { Access } from './access.js';
import type { Rows } from './rows.js';

/** What a message is about, and for whom. Each message has one as its `$context`. */
export class Errand {
  constructor(
    readonly access: Access,
    readonly mediator: Mediator,
    /** Absent for the pages that are about no entity. */
    readonly resource: Resource,
    readonly collection?: Collection,
  ) {}

  get request(): AdminRequest {
    return this.access.request;
  }

  rows(): Promise<Rows> {
    return this.access.rows(this.resource);
  }

  about(resource: Resource, collection?: Collection): Errand {
    return new Errand(this.access, this.mediator, resource, collection);
  }

  send<Message extends object>(message: Message): Promise<ResultOf<Message>> {
    // Out of sight, so that a behaviour that logs messages does not log the request.
    Object.defineProperty(message, '$context', { value: this, configurable: true });
    return this.mediator.send(message);
  }

  ask<Message extends object>(type: Class<Message>, fields: object): Promise<ResultOf<Message>> {
    return this.send(Object.assign(shapeOf(type).create(), fields) as Message);
  }

  /** A select's query has it as an ordinary field. */
  toJSON(): undefined {
    return undefined;
  }
}
