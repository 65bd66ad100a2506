import { posix } from 'node:path';
import ts from 'typescript';
import { PACKAGE } from '../../common/index.js';
import { descendants } from '../app/sources.js';

/** Where a name comes from: a package, or a `.ts` file of the app. */
export interface Origin {
  readonly from: string;
  /** The exported name, if it is another. */
  readonly exported?: string;
}

const TYPES = new Set(['Choice', 'Page', 'Redirect']);

const PACKAGES: Record<string, string> = {
  '@nestjs/common': 'Injectable',
  '@nestjs/cqrs': 'Command CommandHandler Query QueryHandler',
  'class-transformer': 'Type',
  'class-validator':
    'IsBoolean IsDate IsDefined IsEnum IsIn IsInt IsNotEmpty IsNumber IsNumberString IsOptional IsString IsUUID Length Max MaxLength Min',
  [PACKAGE]:
    'Choice Choices Display Errors Feature IsDateOnly IsMoney IsTimeOnly Mapper MappingProfile MediatedController Mediator Redirect redirect ValidationException Validator',
  [`${PACKAGE}/testing`]: 'SliceFixture',
  [`${PACKAGE}/typeorm`]: 'Db Page',
  'node:crypto': 'randomUUID',
};

/** All that templates use from packages. */
export const PACKAGE_NAMES: ReadonlyMap<string, Origin> = new Map(
  Object.entries(PACKAGES).flatMap(([from, names]) =>
    names.split(' ').map((name) => [name, { from }]),
  ),
);

export function parse(path: string, code: string): ts.SourceFile {
  return ts.createSourceFile(path, code, ts.ScriptTarget.Latest, true);
}

/** The imports for just the names that a file uses, so that no template has to list them. */
export function importsOf(
  file: ts.SourceFile,
  origins: ReadonlyMap<string, Origin>,
  suffix: string,
): string {
  const used = descendants(file, ts.isIdentifier)
    .filter((node) => (node.parent as ts.NamedDeclaration).name !== node)
    .map(({ text }) => text);
  const bySpecifier = new Map<string, string[]>();
  for (const name of [...new Set(used)].sort((a, b) => a.localeCompare(b, 'en'))) {
    const origin = origins.get(name);
    if (!origin || origin.from === file.fileName) continue;
    const { from, exported = name } = origin;
    const specifier = /\.[cm]?ts$/.test(from) ? relative(file.fileName, from, suffix) : from;
    const item = exported === name ? name : `${exported} as ${name}`;
    const items = bySpecifier.get(specifier) ?? [];
    bySpecifier.set(specifier, [...items, TYPES.has(name) ? `type ${item}` : item]);
  }
  const rank = (specifier: string): string => (specifier.startsWith('.') ? '~' : '') + specifier;
  return [...bySpecifier]
    .sort(([a], [b]) => (rank(a) < rank(b) ? -1 : 1))
    .map(([specifier, items]) => `import { ${items.join(', ')} } from '${specifier}';\n`)
    .join('')
    .replace(/import \{ type (\w+) \}/g, 'import type { $1 }');
}

function relative(importer: string, target: string, suffix: string): string {
  const path = posix
    .relative(`/${posix.dirname(importer)}`, `/${target}`)
    .replace(/\.ts$/, suffix)
    .replace(/\.([cm])ts$/, '.$1js');
  return path.startsWith('../') ? path : `./${path}`;
}
