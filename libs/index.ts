export {
  type AreaOptions,
  deviceExpander,
  Feature,
  type FeatureFoldersAsyncOptions,
  FeatureFoldersModule,
  type FeatureFoldersOptions,
  type FeatureOptions,
  FeatureSwitches,
  languageExpander,
  LayoutData,
  Links,
  MediatedController,
  type Redirect,
  redirect,
  type RenderOptions,
  tenantExpander,
  themeExpander,
  variantExpander,
  type View,
  view,
  ViewComponent,
  type ViewExpander,
  ViewHelper,
  type ViewHelperOptions,
  ViewRenderer,
  type ViewRequest,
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
export {
  folderViews,
  type Html,
  html,
  memoryViews,
  packageViews,
  type TemplateEngine,
  type ViewSource,
  zipViews,
} from './views/index.js';
