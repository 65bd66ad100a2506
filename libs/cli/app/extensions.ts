import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import type { ClassDeclaration, Declaration, Signature, Type } from 'typescript';
import { PACKAGE } from '../../common/index.js';
import { calleeOf, descendantsOf } from '../code/code.js';
import { ts } from '../code/typescript.js';
import { untyped, type Value } from '../code/values.js';
import type { FeatureFile } from './discovery.js';
import type { Reader } from './reader.js';

export const ADMIN_PACKAGE = `${PACKAGE}/admin`;

export interface AppHelper {
  readonly result: Value;
  /** What `this` is in its block. Undefined if it stays as it is. */
  readonly block?: Value;
}

export interface Component {
  readonly folder: string;
  readonly declaration: ClassDeclaration;
  /** Undefined if its arguments are its model. */
  readonly model?: Value;
  /** What its `model` method takes. */
  readonly takes?: Type;
}

/** The app's helpers, layout data and components. */
export class Extensions {
  readonly helpers = new Map<string, AppHelper>();
  readonly components = new Map<string, Component>();
  readonly layoutData: Value[] = [];
  /** The packages that build on the library, and so may add any of these, and slices. */
  readonly plugins: readonly string[];

  constructor(
    private readonly reader: Reader,
    files: readonly FeatureFile[],
  ) {
    const { code } = reader;
    const folders = new Map(files.map(({ source, folder }) => [source, folder]));
    for (const file of code.sources) {
      if (!/ViewHelper|LayoutData|ViewComponent/.test(file.text)) continue;
      for (const declaration of descendantsOf(file, ts.isClassDeclaration)) {
        this.read(declaration, folders.get(file));
      }
    }
    this.plugins = this.findPlugins();
  }

  private read(declaration: ClassDeclaration, folder?: string): void {
    const { code, constants, values } = this.reader;
    const type = code.instanceOf(declaration);
    const resultOf = (method: Signature, name: string): Value =>
      values.of(
        this.reader.settled(method.getReturnType()),
        `The result of ${declaration.name?.text}.${name}`,
      );
    for (const member of declaration.members.filter(ts.isMethodDeclaration)) {
      const decorator = code.decorator(member, 'ViewHelper');
      const method = decorator && code.checker.getSignatureFromDeclaration(member);
      if (!method) continue;
      const own = ts.isStringLiteral(member.name) ? member.name.text : member.name.getText();
      const name = constants.text(decorator.arguments[0]) ?? own;
      const returned = method.getReturnType();
      // What is awaited is written later, and escaped then.
      const isLate = code.checker.getAwaitedType(returned) !== returned;
      const result = isLate ? values.markup : resultOf(method, own);
      this.helpers.set(name, { result, block: this.blockOf(member, name) });
    }
    const load = code.decorator(declaration, 'LayoutData') && this.reader.methodOf(type, 'load');
    if (load) this.layoutData.push(resultOf(load, 'load'));

    const component = code.decorator(declaration, 'ViewComponent');
    if (!component || !folder) return;
    const method = this.reader.methodOf(type, 'model');
    const [parameter] = method?.parameters ?? [];
    this.components.set(constants.text(component.arguments[0]) ?? posix.basename(folder), {
      folder,
      declaration,
      model: method && resultOf(method, 'model'),
      takes: parameter && code.checker.getTypeOfSymbol(parameter).getNonNullableType(),
    });
  }

  /** From the method's own calls of `block`. */
  private blockOf(method: Declaration, name: string): Value | undefined {
    const { code, values } = this.reader;
    const calls = descendantsOf(method, ts.isCallExpression).filter(
      (call) => calleeOf(call) === 'block',
    );
    const models = calls.flatMap(({ arguments: [model] }) => model ?? []);
    const what = `The model in a block of the helper "${name}"`;
    if (calls.length === 0 || (models.length > 0 && models.length < calls.length)) {
      return untyped(`${what} is not known`);
    }
    const types = models.map((model) => code.checker.getTypeAtLocation(model));
    return types.length > 0 ? values.of(types, what) : undefined;
  }

  private findPlugins(): string[] {
    const { code } = this.reader;
    const imported = new Map(
      code.sources
        .flatMap(({ statements }) => statements.filter(ts.isImportDeclaration))
        .map(({ moduleSpecifier: node }) => [node.getText().slice(1, -1), node] as const)
        .filter(([name]) => !/^(\.|node:)/.test(name)),
    );
    return [...imported].flatMap(([name, node]) => {
      if (name === ADMIN_PACKAGE) return [name];
      const entry = code.checker.getSymbolAtLocation(node)?.declarations?.[0].getSourceFile();
      if (!entry?.isDeclarationFile || code.isInLibrary(entry)) return [];
      const manifest = ts.findConfigFile(entry.fileName, ts.sys.fileExists, 'package.json');
      return manifest && readFileSync(manifest, 'utf8').includes(`"${PACKAGE}":`) ? [name] : [];
    });
  }
}
