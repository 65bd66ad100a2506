export { Feature, type FeatureOptions } from './feature.decorator.js';
export { FeatureFoldersModule } from './feature-folders.module.js';
export { MediatedController } from './mediated.controller.js';
export type { AreaOptions, FeatureFoldersAsyncOptions, FeatureFoldersOptions } from './options.js';
export { type Redirect, redirect, type View, view } from './outcomes.js';
export {
  LayoutData,
  ViewComponent,
  ViewHelper,
  type ViewHelperOptions,
} from './pages/extension.decorators.js';
export { Links } from './routing/links.js';
export { FeatureSwitches } from './areas/feature-switches.js';
export { type Medium, type RenderOptions, StringRenderer } from './pages/string-renderer.js';
export { ViewRenderer } from './pages/view-renderer.js';
export {
  deviceExpander,
  languageExpander,
  tenantExpander,
  themeExpander,
  variantExpander,
  type ViewExpander,
} from './variants/expanders.js';
export type { ViewRequest } from './variants/view-request.js';
