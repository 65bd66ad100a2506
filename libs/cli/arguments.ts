import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { didYouMean } from '../common/index.js';
import type { Overrides } from './app/mounts.js';
import { UsageError } from './usage-error.js';

export const HELP = `Usage: feature-folders <command> [options]

Commands:
  check    Holds templates, links, forms and imports against the app's types
  routes   Lists each URL with its verb, message, handler, view and folder

Options:
      --json                  Prints JSON
  -w, --watch                 Checks again after each change
  -p, --project PATH          The app's tsconfig or folder; by default, as for nest build
      --root FOLDER           The features folder; by default, that of forRoot
      --area PREFIX=FOLDER    An area; by default, those of forFeature. May be repeated.
      --api PREFIX            The prefix of REST routes; by default, that of forRoot
      --prefix PREFIX         The global prefix; by default, that of setGlobalPrefix
  -h, --help                  Prints this

Both read the app's files, and run none of them. To silence one line, write
{{! check-ignore }} or // check-ignore on it, or alone on the line above.

Exit codes: 0 if all is well, 1 if there are findings, 2 if the command cannot run.`;

const COMMANDS = ['check', 'routes'];

const OPTIONS = {
  json: { type: 'boolean' },
  watch: { type: 'boolean', short: 'w' },
  project: { type: 'string', short: 'p' },
  root: { type: 'string' },
  area: { type: 'string', multiple: true },
  api: { type: 'string' },
  prefix: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

export interface Request {
  readonly command: 'check' | 'routes';
  readonly json: boolean;
  readonly watch: boolean;
  readonly project?: string;
  readonly overrides: Overrides;
}

/** Undefined if the help is asked for. */
export function requestOf(args: string[], cwd: string): Request | undefined {
  const { values, positionals } = parse(args);
  const [command, extra] = positionals;
  if (values.help || command === 'help') return undefined;
  if (command === undefined) throw new UsageError('Name a command: check or routes.');
  if (command !== 'check' && command !== 'routes') {
    const advice = didYouMean(command, COMMANDS) || ' There are check and routes.';
    throw new UsageError(`There is no command "${command}".${advice}`);
  }
  if (extra !== undefined) {
    throw new UsageError(
      `${command} takes no "${extra}". To name an app, write --project ${extra}.`,
    );
  }
  const { json = false, watch = false, project, root, area, api, prefix } = values;
  if (watch && command !== 'check') throw new UsageError('--watch is for check alone.');
  const areas = area && Object.fromEntries(area.map((each) => areaOf(each, cwd)));
  const overrides = { root: root === undefined ? root : resolve(cwd, root), areas, api, prefix };
  return { command, json, watch, project, overrides };
}

type Parsed = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;

function parse(args: string[]): Parsed {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    const { message } = error as Error;
    const unknown = /^Unknown option '(.+?)'/.exec(message)?.[1];
    if (!unknown) throw new UsageError(message.split('\n')[0].replace(/\.?$/, '.'));
    const known = Object.keys(OPTIONS).map((name) => `--${name}`);
    const advice = didYouMean(unknown, known) || ' See --help.';
    throw new UsageError(`There is no option ${unknown}.${advice}`);
  }
}

function areaOf(text: string, cwd: string): [prefix: string, root: string] {
  const [, prefix, folder] = /^\/?([\w/-]*[\w-])\/?=(.+)$/.exec(text) ?? [];
  if (prefix) return [prefix, resolve(cwd, folder)];
  throw new UsageError(`--area is "${text}". Give a prefix and a folder, such as blog=src/blog.`);
}
