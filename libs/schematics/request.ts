import { posix } from 'node:path';
import { PACKAGE, SetupError } from '../common/index.js';
import type { App } from './app/app.js';

/** What `nest generate` passes on. */
export interface GeneratorOptions {
  name?: string;
  path?: string;
  type?: string;
  spec?: boolean;
  specFileSuffix?: string;
  sourceRoot?: string;
}

/** What to generate. */
export interface Request {
  /** From the features folder. */
  readonly folder: string;
  /** The folder's last part, and the one before it. */
  readonly name: string;
  readonly parent?: string;
  readonly page: boolean;
  /** What the paths of REST start with. Absent if the slice, or the app, has no REST. */
  readonly api?: string;
  /** The options of `@Feature` that pick the faces. */
  readonly faces: string;
  readonly spec: boolean;
  readonly specFile: string;
}

const FACES = new Map([
  ['both', 'api: true'],
  ['page', 'api: false'],
  ['api', 'page: false, api: true'],
]);

export function requestOf(options: GeneratorOptions, app: App, example: string): Request {
  const { type = 'both', spec = true, specFileSuffix = 'spec' } = options;
  const folder = [options.path, options.name]
    .filter(Boolean)
    .join('/')
    .replaceAll('\\', '/')
    .replace(/(?<=.)\/$/, '');
  const parts = folder.split('/');
  if (!options.name) throw new SetupError(`Give a name, such as ${example}.`);
  if (!parts.every((part) => /^[a-z][a-z\d]*([-_][a-z\d]+)*$/.test(part))) {
    throw new SetupError(
      `"${folder}" cannot name a folder under ${app.featuresFolder}. Start each part with a letter, and use a-z, 0-9 and dashes, as in ${example}.`,
    );
  }
  const name = parts.at(-1)!;
  const reserved = parts.includes('shared') ? 'shared' : /^(layout|error)$/.exec(name)?.[0];
  if (reserved) {
    throw new SetupError(`The views give "${reserved}" a meaning of its own. Choose another name.`);
  }
  const faces = FACES.get(type);
  if (!faces) throw new SetupError(`--type is "${type}". Give page, api or both.`);
  if (spec && !/(^|[.-])(spec|test)$/.test(specFileSuffix)) {
    throw new SetupError(
      `The app would load a test that ends in .${specFileSuffix}.ts. End the suffix with spec or test.`,
    );
  }
  const { setup, sources } = app;
  if (!setup) {
    throw new SetupError(
      `The app does not import FeatureFoldersModule. Run "nest add ${PACKAGE} --skip-install" first.`,
    );
  }
  const given = sources.optionsOf(setup.arguments);
  const hasRest = given.has('api') || !given.has('root');
  if (type === 'api' && !hasRest) {
    throw new SetupError(
      "The app serves no REST. Add api: { prefix: 'api' } to FeatureFoldersModule.forRoot() first.",
    );
  }
  const apiOptions = sources.optionsOf(given.has('api') ? [given.get('api')!] : []);
  const prefix = String(sources.valueOf(apiOptions.get('prefix')) ?? 'api');
  const specFile = `${name}.${specFileSuffix}.ts`;
  const parent = parts.at(-2);
  return {
    folder,
    name,
    parent,
    page: type !== 'api',
    api: type !== 'page' && hasRest ? posix.join('/', prefix, '.') : undefined,
    faces,
    spec,
    specFile,
  };
}
