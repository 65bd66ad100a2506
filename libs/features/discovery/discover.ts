import { join, posix } from 'node:path';
import {
  type Class,
  describeClass,
  isClass,
  recordSourceFile,
  SetupError,
} from '../../common/index.js';
import { boundTypeOf } from '../../forms/index.js';
import { MappingProfile } from '../../mapping/index.js';
import { isParticipant } from '../../mediator/index.js';
import { featureOptionsOf } from '../feature.decorator.js';
import type { DiscoveryOptions } from '../options.js';
import { isViewExtension } from '../pages/extension.decorators.js';
import { declaredBy, isController, isInjectable } from '../routing/nest-metadata.js';
import { loadFiles } from './load-files.js';

export interface Discovered {
  /** Each with its folder, from the root. */
  readonly controllers: ReadonlyMap<Class, string>;
  readonly providers: readonly Class[];
  /** The folder of each class that the files export. */
  readonly folders: ReadonlyMap<Class, string>;
}

/** Sorts what the files under the root export into controllers and providers. */
export async function discover(options: DiscoveryOptions, prefix: string): Promise<Discovered> {
  const paths = new Map<Class, string>();
  for (const { path, exports } of await loadFiles(options)) {
    for (const type of exports.filter(isClass)) {
      const other = paths.get(type);
      if (other === undefined || isLikelierHome(path, other)) paths.set(type, path);
    }
  }
  // A module that has not moved over yet still registers its own classes.
  const declared = new Set([...paths.keys(), ...(options.imports ?? [])].flatMap(declaredBy));
  const controllers = new Map<Class, string>();
  const providers: Class[] = [];
  const folders = new Map<Class, string>();
  for (const [type, path] of paths) {
    recordSourceFile(type, join(options.root, path));
    const folder = posix.join(prefix, posix.dirname(path)).replace(/^\.$/, '');
    folders.set(type, folder);
    if (declared.has(type)) continue;
    if (featureOptionsOf(type) ?? isController(type)) {
      controllers.set(type, folder);
    } else if (isProvider(type)) {
      providers.push(type);
    }
  }
  SetupError.throwIfAny(
    providers
      .filter(lacksParameterTypes)
      .map(
        (type) =>
          `${describeClass(type)} has constructor parameters that Nest cannot see. Add @Injectable() to it.`,
      ),
  );
  return { controllers, providers, folders };
}

/** An index file that exports a class again sits above the file that declares it. */
function isLikelierHome(path: string, other: string): boolean {
  const deeper = path.split('/').length - other.split('/').length;
  return deeper > 0 || (deeper === 0 && /(^|\/)index\.\w+$/.test(other));
}

function isProvider(type: Class): boolean {
  const prototype = type.prototype as object;
  return (
    isInjectable(type) ||
    isParticipant(type) ||
    isViewExtension(type) ||
    boundTypeOf(type) !== undefined ||
    (prototype instanceof MappingProfile && 'configure' in prototype)
  );
}

/** A profile or a class of helpers needs no decorator of its own, and so may have no metadata. */
function lacksParameterTypes(type: Class): boolean {
  return type.length > 0 && !Reflect.hasMetadata('design:paramtypes', type) && !isInjectable(type);
}
