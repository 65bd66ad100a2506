export { type AbstractClass, type Class, isClass, isSubclass, lineageOf } from './class.js';
export { isEntity, markEntity } from './entity-mark.js';
export { metadataKeyOf, metadataKeysOf } from './metadata-keys.js';
export { didYouMean, humanize } from './names.js';
export { isRecord } from './record.js';
export { describeClass, recordSourceFile, SetupError, shortPath } from './setup-error.js';
export { walkFolder } from './walk-folder.js';
export { overlay } from './overlay.js';
