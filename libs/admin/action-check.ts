import { Injectable, type OnModuleInit } from '@nestjs/common';
import { SetupError } from '../common/index.js';
import { missingHandler, Participants } from '../mediator/index.js';
import { actionsOf } from './model/actions.js';
import { Catalog } from './model/catalog.js';

/** Stops the start if an action's button would have no command to run. */
@Injectable()
export class ActionCheck implements OnModuleInit {
  constructor(
    private readonly catalog: Catalog,
    private readonly participants: Participants,
  ) {}

  onModuleInit(): void {
    const actions = this.catalog.resources.flatMap((resource) => [...actionsOf(resource).values()]);
    const lacking = actions.filter(
      ({ command }) => this.participants.handlerOf(command)?.kind !== 'command',
    );
    SetupError.throwIfAny(lacking.map(({ command }) => missingHandler(command, 'command')));
  }
}
