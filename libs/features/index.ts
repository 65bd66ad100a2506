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

// For the command line, which applies the same conventions to code that it only reads.
export { loadFiles } from './discovery/load-files.js';
export { linkHelpers } from './pages/link-helpers.js';
export { listHelpers } from './pages/list-helpers.js';
export {
  type Address,
  addressesOf,
  type IdNeed,
  type Mounting,
  type SliceOutline,
} from './routing/conventions.js';
export { joinPath } from './routing/join-path.js';
export { parametersOf, PathPattern } from './routing/path-pattern.js';
export { isRead } from './routing/slice.js';
export { Settings } from './settings.js';
export { DEFAULT_VIEWS } from './pages/app-views.js';

// For the admin, whose slices are made at run time.
export { Forgery } from './http/forgery.js';
export { LinkTargets } from './routing/link-targets.js';
export { FROM_ANOTHER_SITE, NOTHING_HERE } from './http/refusals.js';
