import { Global, Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { BusesModule } from './buses.module.js';
import { ErrorMessages } from './error-messages.js';
import { Mediator } from './mediator.js';
import { Participants } from './participants.js';
import { RequestScope } from './request-scope.js';
import { RuleChecker } from './rule-checker.js';
import { ValidationBehavior } from './validation.behavior.js';

const shared = [Mediator, ErrorMessages, Participants, RequestScope, RuleChecker];

@Global()
@Module({
  imports: [BusesModule, DiscoveryModule],
  providers: [...shared, ValidationBehavior],
  exports: shared,
})
export class MediatorModule {}
