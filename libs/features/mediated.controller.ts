import { Inject } from '@nestjs/common';
import { Mediator } from '../mediator/index.js';

// A symbol leaves the name `mediator` free for a subclass's own constructor.
const MEDIATOR = Symbol('Mediator');

/** The usual `action`: it sends the message. A page then shows the result, or redirects. */
export abstract class MediatedController {
  /** Override it to do more, or to put a decorator on it. */
  action(message?: object): unknown {
    const mediator = Reflect.get(this, MEDIATOR) as Mediator;
    return message ? mediator.send(message) : undefined;
  }
}

Inject(Mediator)(MediatedController.prototype, MEDIATOR);
