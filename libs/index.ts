export {
  Feature,
  type FeatureFoldersAsyncOptions,
  FeatureFoldersModule,
  type FeatureFoldersOptions,
  type FeatureOptions,
  LayoutData,
  Links,
  MediatedController,
  type Redirect,
  redirect,
  type View,
  view,
  ViewHelper,
  type ViewHelperOptions,
} from './features/index.js';
export {
  type Choice,
  Choices,
  Display,
  IsDateOnly,
  IsFile,
  IsMoney,
  IsTimeOnly,
  NotBound,
  UseSchema,
} from './fields/index.js';
export { Binder } from './forms/index.js';
export { Mapper, MappingProfile, type MemberResolver } from './mapping/index.js';
// Errors is a class, so that `emitDecoratorMetadata` accepts a plain import of it.
export { Behavior, Errors, Mediator, ValidationException, Validator } from './mediator/index.js';
export { type Html, html } from './views/index.js';
