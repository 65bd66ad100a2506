export { BusesModule } from './buses.module.js';
export { Behavior, type MessageBehavior, UNIT_OF_WORK_ORDER, Validator } from './decorators.js';
export {
  ErrorMessages,
  MESSAGE_TEXTS,
  type MessageKey,
  type MessageTexts,
  type Translations,
} from './error-messages.js';
export {
  conflict,
  Errors,
  type FieldErrors,
  fieldErrorsOf,
  summarize,
  ValidationException,
} from './errors.js';
export { isParticipant, type MessageKind } from './handler-metadata.js';
export { type FieldsOf, Mediator, type ResultOf } from './mediator.js';
export { MediatorModule } from './mediator.module.js';
export { missingHandler, Participants } from './participants.js';
export { type Provided, RequestScope } from './request-scope.js';
export { RuleChecker } from './rule-checker.js';
export { Transactions } from './transactions.js';
export { andThen, promiseOf } from './promises.js';
