import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { ParsedCommandLine, Program } from 'typescript';
import type { RouteRow } from '../../libs/cli/app/routes.js';
import type { CheckResult } from '../../libs/cli/check/check.js';
import { Compiler } from '../../libs/cli/code/compiler.js';
import { run } from '../../libs/cli/run.js';
import { tempFolder } from '../support/app.js';

/** By path: a file's content, a change to it, or null to delete it. */
export type Changes = Record<string, string | Buffer | null | ((text: string) => string)>;

/** All apps share the parsed libraries. */
const compiler = new Compiler();

const IMPORTS = {
  '@nestjs/common': 'Controller Get Injectable Module Render RequestMethod Version VersioningType',
  '@nestjs/cqrs': 'Command CommandHandler Query QueryHandler',
  'class-transformer': 'Type',
  'class-validator': 'IsBoolean IsIn IsInt IsOptional IsString Length',
  'nestjs-feature-folders':
    'deviceExpander Feature FeatureFoldersModule folderViews html languageExpander LayoutData MediatedController Mediator memoryViews NotBound redirect themeExpander UseSchema view ViewComponent ViewHelper ViewRenderer',
  'nestjs-feature-folders/mail': 'Mailer MailModule',
  'node:path': 'join',
};

/** Puts the imports that the code needs on its first line. */
export function code(text: string) {
  const imports = Object.entries(IMPORTS).flatMap(([from, names]) => {
    const used = names.split(' ').filter((name) => new RegExp(`\\b${name}\\b`).test(text));
    return used.length > 0 ? `import { ${used.join(', ')} } from '${from}';` : [];
  });
  return imports.join(' ') + text;
}

/** An app in a folder of its own, which finds the library in this checkout. */
export class Workspace {
  readonly folder = tempFolder();
  private program?: Program;

  constructor(files: Changes = {}, copies: Record<string, string> = {}) {
    symlinkSync(resolve('node_modules'), join(this.folder, 'node_modules'), 'junction');
    for (const [to, from] of Object.entries(copies)) {
      cpSync(from, join(this.folder, to), { recursive: true });
    }
    const tsconfig = {
      extends: resolve('tsconfig.json'),
      compilerOptions: { types: ['node'], rootDir: 'src', outDir: 'dist' },
      include: ['src'],
      exclude: ['**/*.spec.ts'],
    };
    const manifest = '{ "type": "module" }';
    this.write({ 'package.json': manifest, 'tsconfig.json': JSON.stringify(tsconfig), ...files });
  }

  read(path: string) {
    return readFileSync(join(this.folder, path), 'utf8');
  }

  /** Returns the changes that undo these. */
  write(changes: Changes) {
    const undo: Changes = {};
    for (const [path, change] of Object.entries(changes)) {
      const file = join(this.folder, path);
      undo[path] = existsSync(file) ? readFileSync(file) : null;
      if (/\.ts$|tsconfig/.test(path)) this.program = undefined;
      mkdirSync(dirname(file), { recursive: true });
      if (change === null) rmSync(file, { force: true });
      else writeFileSync(file, typeof change === 'function' ? change(this.read(path)) : change);
    }
    return undo;
  }

  async with<T>(changes: Changes, work: () => Promise<T>) {
    const { program } = this;
    const undo = this.write(changes);
    try {
      return await work();
    } finally {
      this.write(undo);
      this.program = program ?? this.program;
    }
  }

  /** The program is made again only after a change to the code. */
  readonly programOf = (config: ParsedCommandLine) => (this.program ??= compiler.programOf(config));

  async run(args: string[], cwd = this.folder) {
    const [out, error]: string[][] = [[], []];
    const terminal = { cwd, out: out.push.bind(out), error: error.push.bind(error) };
    const status = await run(args, terminal, this as unknown as Compiler);
    return { status, out: out.join('\n'), error: error.join('\n') };
  }

  async json(...args: string[]) {
    const { out, error } = await this.run([...args, '--json']);
    if (!out) throw new Error(error);
    return JSON.parse(out);
  }

  check(changes: Changes = {}, ...args: string[]): Promise<CheckResult> {
    return this.with(changes, () => this.json('check', ...args));
  }

  routes(changes: Changes = {}, ...args: string[]): Promise<RouteRow[]> {
    return this.with(changes, () => this.json('routes', ...args));
  }

  /** Each finding as `file:line:column kind nearest`, with the file from the features folder. */
  async findings(changes: Changes = {}, ...args: string[]) {
    const { findings } = await this.check(changes, ...args);
    return findings.map(({ file, line, column, kind, nearest = '' }) =>
      `${file.replace(/^src\/(features\/)?/, '')}:${line}:${column} ${kind} ${nearest}`.trim(),
    );
  }
}

/** Makes it when the first test asks. */
export function lazy<T>(make: () => T) {
  let made: T | undefined;
  return () => (made ??= make());
}
