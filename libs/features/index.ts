export { Feature, type FeatureOptions } from './feature.decorator.js';
export { FeatureFoldersModule } from './feature-folders.module.js';
export { MediatedController } from './mediated.controller.js';
export type { FeatureFoldersAsyncOptions, FeatureFoldersOptions } from './options.js';
export { type Redirect, redirect, type View, view } from './outcomes.js';
export { LayoutData, ViewHelper, type ViewHelperOptions } from './pages/extension.decorators.js';
export { Links } from './routing/links.js';
