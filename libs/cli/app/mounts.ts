import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { CallExpression } from 'typescript';
import { shortPath } from '../../common/index.js';
import type { Mounting } from '../../features/index.js';
import { calleeOf, placeOf } from '../code/code.js';
import { DYNAMIC, type Given } from '../code/constants.js';
import { ts } from '../code/typescript.js';
import { UsageError } from '../usage-error.js';
import type { Reader } from './reader.js';

/** A folder of slices: that of `forRoot`, or an area. */
export interface Mount extends Omit<Mounting, 'route'> {
  readonly root: string;
  /** The call's argument, if the call was found. */
  readonly options?: Given;
  /** The option `route` changes its paths. */
  readonly isRerouted?: boolean;
}

/** What the command line says, in place of what the code does. Paths are absolute. */
export interface Overrides {
  readonly root?: string;
  readonly areas?: Readonly<Record<string, string>>;
  readonly api?: string;
  readonly prefix?: string;
}

/** The app's own mount comes first. */
export function findMounts(reader: Reader, overrides: Overrides): Mount[] {
  const { code, constants, report } = reader;
  const calls = code.callsOf('forRoot', 'forRootAsync', 'forFeature').filter(({ expression }) => {
    const owner = ts.isPropertyAccessExpression(expression) && expression.expression;
    return owner && code.isOurs(code.symbolOf(owner), 'FeatureFoldersModule');
  });
  const isArea = (call: CallExpression): boolean => calleeOf(call) === 'forFeature';
  const areas = new Map<string, Mount>();
  for (const call of calls.filter(isArea)) {
    const prefix = trimmed(constants.text(constants.property(call.arguments[0], 'prefix')) ?? '');
    const root = overrides.areas?.[prefix] ?? rootOf(reader, call);
    if (prefix && root) areas.set(prefix, mountOf(reader, call, root, prefix));
    else if (!overrides.areas) {
      reader.hasUnread = true;
      report.note(
        placeOf(call),
        'The root or the prefix of this area is only known when the app runs. Give --area PREFIX=FOLDER.',
      );
    }
  }
  for (const [prefix, root] of Object.entries(overrides.areas ?? {})) {
    if (!areas.has(prefix)) areas.set(prefix, { root, prefix });
  }
  const main = mainMount(
    reader,
    calls.filter((call) => !isArea(call)),
    overrides,
  );
  return [main, ...areas.values()];
}

function trimmed(prefix: string): string {
  return prefix.replace(/^\/|\/$/g, '');
}

function mainMount(
  reader: Reader,
  calls: CallExpression[],
  { root: given, api }: Overrides,
): Mount {
  const roots = calls.map((call) => rootOf(reader, call));
  const known = [...new Set(roots.filter((root) => root !== undefined))];
  if (!given && known.length > 1) {
    throw new UsageError(
      `The project has several apps, in ${known.map(shortPath).join(' and ')}. Pick one with --root or --project.`,
    );
  }
  const usual = join(reader.project.sourceRoot, 'features');
  const root = given ?? known[0] ?? (calls.length > 0 && existsSync(usual) && usual);
  if (!root) {
    const [broken] = reader.code.syntaxErrors();
    if (broken)
      throw new UsageError(
        `${shortPath(broken.place.file)}:${broken.place.line}: ${broken.message}`,
      );
    const cause = calls.length
      ? 'The root of FeatureFoldersModule is only known when the app runs.'
      : 'No call of FeatureFoldersModule.forRoot was found.';
    throw new UsageError(`${cause} Name the features folder with --root.`);
  }
  const call = calls[roots.indexOf(root)] ?? (calls.length === 1 ? calls[0] : undefined);
  if (!given && known.length === 0) {
    const message = `The root is only known when the app runs, so ${shortPath(root)} stands in for it. Give --root.`;
    reader.report.note(placeOf(call ?? calls[0]), message);
  }
  return call
    ? mountOf(reader, call, root, '', api)
    : { root, prefix: '', api: api === undefined ? api : { prefix: api } };
}

function rootOf(reader: Reader, call: CallExpression): string | undefined {
  return reader.folderAt(reader.constants.property(call.arguments[0], 'root'));
}

function mountOf(
  reader: Reader,
  call: CallExpression,
  root: string,
  prefix: string,
  apiPrefix?: string,
): Mount {
  const { constants } = reader;
  const [options] = call.arguments;
  const api = constants.property(options, 'api');
  const route = constants.property(options, 'route');
  if (route !== undefined) {
    reader.report.note(
      placeOf(route === DYNAMIC ? call : route),
      'The option route is not run. Routes are shown as folders give them, and links may lack a parameter.',
    );
  }
  return {
    root,
    prefix,
    options,
    isRerouted: route !== undefined,
    defaultPage: reader.option<string>(options, 'defaultPage', call),
    api:
      (api ?? apiPrefix) === undefined
        ? undefined
        : {
            prefix: apiPrefix ?? reader.option<string>(api, 'prefix', call, 'api.'),
            default: reader.option<boolean>(api, 'default', call, 'api.'),
          },
  };
}
