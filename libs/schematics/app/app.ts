import type { Tree } from '@angular-devkit/schematics';
import { posix } from 'node:path';
import ts from 'typescript';
import { SetupError } from '../../common/index.js';
import { descendants, pathOf, Sources } from './sources.js';
import { JsonFile } from './text-file.js';

export interface Manifest {
  type?: string;
  packageManager?: string;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
}

interface Project {
  sourceRoot?: string;
  entryFile?: string;
  compilerOptions?: {
    assets?: (string | { include?: string })[];
    builder?: string | { type?: string; options?: { swcrcPath?: string } };
    webpack?: boolean;
    tsConfigPath?: string;
  };
}

interface CliConfig extends Project {
  collection?: string;
  projects?: Record<string, Project>;
}

const CLI_FILES = ['nest-cli.json', '.nest-cli.json', '.nestcli.json', 'nest.json'];

/** The Nest app that a schematic runs in. */
export class App {
  readonly manifest: JsonFile<Manifest>;
  readonly cli: JsonFile<CliConfig>;
  readonly sourceRoot: string;
  /** Set in a monorepo. */
  readonly projectName?: string;
  readonly sources: Sources;
  /** What ends a relative import. */
  readonly importSuffix: string;

  constructor(
    readonly tree: Tree,
    given?: string,
  ) {
    this.manifest = new JsonFile(tree, 'package.json');
    this.cli = new JsonFile(tree, CLI_FILES.find((path) => tree.exists(path)) ?? CLI_FILES[0]);
    const { sourceRoot, projects = {} } = this.cli.content;
    const asked = tidy(given || sourceRoot || 'src');
    // `nest g` appends generateOptions.baseDir, which says nothing about the features folder.
    const holds = (root = ''): boolean => `${asked}/`.startsWith(`${tidy(root)}/`);
    this.projectName = Object.keys(projects).find((name) => holds(projects[name].sourceRoot));
    const own = this.project.sourceRoot || 'src';
    this.sourceRoot = holds(own) ? tidy(own) : asked;
    this.sources = new Sources(tree, this.sourceRoot);
    const relative = this.sources
      .find(ts.isImportDeclaration)
      .map(({ moduleSpecifier }) => (moduleSpecifier as ts.StringLiteral).text)
      .filter((specifier) => specifier.startsWith('.'));
    const hasSuffix = relative.some((specifier) => specifier.endsWith('.js'));
    this.importSuffix = hasSuffix || (this.isEsm && relative.length === 0) ? '.js' : '';
  }

  get project(): Project {
    const { content } = this.cli;
    return this.projectName ? content.projects![this.projectName] : content;
  }

  /** The project's, and else the workspace's. */
  get compilerOptions(): NonNullable<Project['compilerOptions']> {
    return { ...this.cli.content.compilerOptions, ...this.project.compilerOptions };
  }

  get builder(): string {
    const { builder = 'tsc', webpack } = this.compilerOptions;
    return webpack ? 'webpack' : typeof builder === 'string' ? builder : (builder?.type ?? 'tsc');
  }

  get isEsm(): boolean {
    return this.manifest.content.type === 'module';
  }

  /** The code for a file's own folder. */
  get dirname(): string {
    return this.isEsm ? 'import.meta.dirname' : '__dirname';
  }

  has(dependency: string): boolean {
    const { dependencies, devDependencies } = this.manifest.content;
    return dependency in { ...dependencies, ...devDependencies };
  }

  /** The app's call of `FeatureFoldersModule.forRoot`, wherever it is. */
  get setup(): ts.CallExpression | undefined {
    return this.sources.calls(/^FeatureFoldersModule\.forRoot(Async)?$/)[0];
  }

  /** The folder that the option `root` names; before set-up, `features` beside the root module. */
  get featuresFolder(): string {
    const { setup, sources } = this;
    const given = sources.optionsOf(setup?.arguments).get('root');
    if (!given) return posix.join(posix.dirname(pathOf(setup ?? this.rootModule)), 'features');
    const root = sources.resolve(given);
    const parts = descendants(root, ts.isStringLiteralLike)
      .filter((part) => !isForBundle(part))
      .map(({ text }) => text.replaceAll('\\', '/'));
    if (!/dirname|import\.meta\.url/.test(root.getText())) {
      return posix.join(this.sourceRoot, posix.basename(parts.at(-1) ?? 'features'));
    }
    return tidy(posix.join(posix.dirname(pathOf(root)), ...parts));
  }

  /** The module that the entry file starts, or else `AppModule`. */
  get rootModule(): ts.ClassDeclaration {
    const { sources } = this;
    const entry = posix.join(this.sourceRoot, `${this.project.entryFile ?? 'main'}.ts`);
    const started = sources
      .calls(/^NestFactory\.create$/)
      .filter((call) => pathOf(call) === entry)
      .flatMap((call) => descendants(call, ts.isIdentifier))
      .map((name) => sources.declarationOf(name));
    const modules = sources
      .find(ts.isClassDeclaration)
      .filter((type) => sources.decoratorsOf(type).has('Module'));
    const found =
      modules.find((type) => started.includes(type)) ??
      modules.find(({ name }) => name?.text === 'AppModule');
    if (found) return found;
    throw new SetupError(
      `No root module was found: ${entry} passes none to NestFactory.create(), and ${this.sourceRoot} has no AppModule.`,
    );
  }
}

/** The first branch of `import.meta.rspackVersion ? … : …`, which does not name the source. */
function isForBundle(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isConditionalExpression(parent) &&
    parent.whenTrue === node &&
    parent.condition.getText() === 'import.meta.rspackVersion'
  );
}

function tidy(path: string): string {
  return posix.normalize(path.replaceAll('\\', '/')).replace(/\/$/, '');
}
