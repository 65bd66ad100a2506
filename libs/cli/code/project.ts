import { parse, type ParseError, printParseErrorCode } from 'jsonc-parser';
import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Diagnostic, ParsedCommandLine } from 'typescript';
import { shortPath } from '../../common/index.js';
import { UsageError } from '../usage-error.js';
import { loadTypeScript, ts } from './typescript.js';

/** Where an app is, and how it is compiled. */
export interface Project {
  /** The folder that the app is started in. */
  readonly folder: string;
  readonly sourceRoot: string;
  readonly config: ParsedCommandLine;
}

interface NestCli {
  sourceRoot?: unknown;
  compilerOptions?: { tsConfigPath?: unknown; builder?: { options?: { configPath?: unknown } } };
}

const NEST_FILES = ['nest-cli.json', '.nest-cli.json'];
const TSCONFIGS = ['tsconfig.build.json', 'tsconfig.json'];

/** Codes for a file that cannot be read, a cycle of `extends`, and a project with no files. */
const FATAL = [5012, 5083, 5092, 6053, 18000, 18002, 18003];

/** The nearest folder, from `start` upwards, that holds a Nest or TypeScript project. */
export function projectFolderOf(cwd: string, given?: string): string {
  const path = resolve(cwd, given ?? '.');
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`The project ${shortPath(path)} does not exist.`);
  const start = stats.isFile() ? dirname(path) : path;
  for (let folder = start; ; folder = dirname(folder)) {
    if (firstFile(folder, [...NEST_FILES, ...TSCONFIGS])) return folder;
    if (stats.isFile() && folder === dirname(folder)) return start;
    if (folder === dirname(folder) || (given && !stats.isFile())) {
      throw new UsageError(
        `There is no nest-cli.json or tsconfig.json in ${start}. Run this in your app, or name its tsconfig with --project.`,
      );
    }
  }
}

/** Takes the tsconfig that `nest build` would, unless `given` names a file. */
export function findProject(cwd: string, given?: string): Project {
  const folder = projectFolderOf(cwd, given);
  loadTypeScript(folder);
  const { sourceRoot, compilerOptions: options } = readNestCli(folder);
  const named = options?.tsConfigPath ?? options?.builder?.options?.configPath;
  const names = typeof named === 'string' ? [named] : TSCONFIGS;
  const file = (given && firstFile(cwd, [given])) ?? firstFile(folder, names);
  if (!file) {
    throw new UsageError(
      `${shortPath(resolve(folder, names.at(-1)!))} does not exist. Name the app's tsconfig with --project.`,
    );
  }
  return {
    folder,
    sourceRoot: resolve(folder, typeof sourceRoot === 'string' ? sourceRoot : 'src'),
    config: readConfig(file),
  };
}

function firstFile(folder: string, names: readonly string[]): string | undefined {
  return names
    .map((name) => resolve(folder, name))
    .find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

function readNestCli(folder: string): NestCli {
  const file = firstFile(folder, NEST_FILES);
  const text = (file && ts.sys.readFile(file)) ?? '';
  const errors: ParseError[] = [];
  const options = { allowTrailingComma: true, allowEmptyContent: true };
  const parsed = parse(text, errors, options) as NestCli | undefined;
  if (errors.length === 0) return parsed ?? {};
  const line = text.slice(0, errors[0].offset).split('\n').length;
  const problem = printParseErrorCode(errors[0].error);
  throw new UsageError(`${shortPath(file!)}:${line} is not valid JSON: ${problem}.`);
}

function readConfig(file: string): ParsedCommandLine {
  const fail = ({ messageText, file: source, start = 0 }: Diagnostic): never => {
    const line = source ? `:${source.getLineAndCharacterOfPosition(start).line + 1}` : '';
    const problem = ts.flattenDiagnosticMessageText(messageText, ' ');
    throw new UsageError(`${shortPath(source?.fileName ?? file)}${line}: ${problem}`);
  };
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: fail };
  const config = ts.getParsedCommandLineOfConfigFile(file, { noEmit: true }, host)!;
  // Codes below 2000 are syntax errors. An unknown option is the compiler's business.
  const fatal = ts
    .getConfigFileParsingDiagnostics(config)
    .find(({ code }) => code < 2000 || FATAL.includes(code));
  if (fatal) fail(fatal);
  if (config.fileNames.length > 0) return config;
  throw new UsageError(
    `${shortPath(file)} includes no files. Name the app's own with --project, such as ${join('apps', 'shop', 'tsconfig.app.json')}.`,
  );
}
