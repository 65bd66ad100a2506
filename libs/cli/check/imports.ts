import { posix } from 'node:path';
import type {
  Identifier,
  ImportDeclaration,
  SourceFile,
  Symbol as TsSymbol,
  Type,
} from 'typescript';
import type { App } from '../app/app.js';
import { descendantsOf, placeOf } from '../code/code.js';
import { ts } from '../code/typescript.js';

import type { Report } from '../report.js';

/** Reports each slice that imports more of another than its messages and its controller. */
export function checkImports(app: App, report: Report): void {
  const { code } = app.reader;
  const owners = ownersOf(app);
  const faces = new Map<string, Set<TsSymbol>>();
  for (const [source, own] of owners) {
    for (const declaration of source.statements.filter(ts.isImportDeclaration)) {
      for (const name of namesIn(declaration, source)) {
        const symbol = code.symbolOf(name);
        const home = symbol?.declarations?.[0]?.getSourceFile();
        const other = home && owners.get(home);
        if (!symbol || !other || other === own) continue;
        if (!faces.has(other)) faces.set(other, faceOf(app, other, owners));
        const face = faces.get(other)!;
        if (face.has(symbol)) continue;
        report.add(placeOf(name), {
          kind: 'import',
          message: `${own} imports "${name.text}" from the insides of ${other}. Send that slice's message, or move it to a shared folder.`,
          name: symbol.name,
          known: exportsOf(home, face),
        });
      }
    }
  }
}

function exportsOf(file: SourceFile, face: ReadonlySet<TsSymbol>): string[] {
  return [...face]
    .filter((symbol) => symbol?.declarations?.[0]?.parent === file)
    .map(({ name }) => name);
}

/** The folder of the slice that each file is a part of. A `shared` folder is no slice's. */
function ownersOf({ files, slices }: App): Map<SourceFile, string> {
  const folders = new Set(slices.map(({ folder }) => folder));
  const ownerOf = (folder: string): string | undefined => {
    if (folders.has(folder)) return folder;
    const isTop = folder === posix.dirname(folder) || posix.basename(folder) === 'shared';
    return isTop ? undefined : ownerOf(posix.dirname(folder));
  };
  return new Map(
    files.flatMap(({ source, folder }) => {
      const owner = ownerOf(folder);
      return owner ? [[source, owner] as const] : [];
    }),
  );
}

/** The names that an import brings in; of `* as all`, those that the file uses. */
function namesIn({ importClause: clause }: ImportDeclaration, source: SourceFile): Identifier[] {
  const { name, namedBindings: bindings } = clause ?? {};
  const first = name ? [name] : [];
  if (!bindings) return first;
  if (ts.isNamedImports(bindings)) return [...first, ...bindings.elements.map((each) => each.name)];
  const used = descendantsOf(source, ts.isIdentifier).filter((node) => {
    const { parent } = node;
    const isMember = ts.isPropertyAccessExpression(parent) || ts.isQualifiedName(parent);
    return isMember && parent.getText() === `${bindings.name.text}.${node.text}`;
  });
  return [...first, ...used];
}

/** A slice's controller and messages, with the types that their fields and results are made of. */
function faceOf(app: App, folder: string, owners: ReadonlyMap<SourceFile, string>): Set<TsSymbol> {
  const { code, messages } = app.reader;
  const { checker } = code;
  const face = new Set<TsSymbol>();
  const seen = new Set<Type>();
  const isOwn = (symbol?: TsSymbol): boolean => {
    const home = symbol?.declarations?.[0]?.getSourceFile();
    return home !== undefined && owners.get(home) === folder;
  };
  const add = (type: Type, depth = 0): void => {
    // A generic type can go on making new ones.
    if (seen.has(type) || depth > 12) return;
    seen.add(type);
    const named = checker.getBaseTypeOfLiteralType(type);
    for (const symbol of [named.symbol, type.aliasSymbol]) if (symbol) face.add(symbol);
    const isReference = type.flags & ts.TypeFlags.Object && 'target' in type;
    const parts = [
      ...(type.isUnionOrIntersection() ? type.types : []),
      ...(type.aliasTypeArguments ?? []),
      ...(isReference ? checker.getTypeArguments(type as never) : []),
      ...(isOwn(type.symbol) ? [...code.lineageOf(type), ...membersOf(type)] : []),
    ];
    for (const part of parts) add(part, depth + 1);
  };
  const membersOf = (type: Type): Type[] =>
    type.getProperties().flatMap((property) => {
      // An alias in a union, as in `sort?: SortKey`, leaves no trace in the type.
      for (const declaration of property.declarations ?? []) {
        if (ts.isMethodDeclaration(declaration)) return [];
        for (const { typeName } of descendantsOf(declaration, ts.isTypeReferenceNode)) {
          face.add(code.symbolOf(typeName)!);
        }
      }
      return checker.getTypeOfSymbol(property);
    });

  for (const { controller, query, command, result } of app.slices.filter(
    (each) => each.folder === folder,
  )) {
    face.add(code.instanceOf(controller).symbol);
    for (const type of [query?.type, command?.type, result]) if (type) add(type);
  }
  for (const { source, classes } of app.files) {
    for (const declaration of owners.get(source) === folder ? classes : []) {
      const type = code.instanceOf(declaration);
      const handler = app.handlers.get(type.symbol);
      const execute = handler && app.reader.methodOf(code.instanceOf(handler), 'execute');
      const isEvent = code.lineageOf(type).some(({ symbol }) => symbol?.name.endsWith('Event'));
      if (handler ?? messages.resultOf(type) ?? isEvent) add(type);
      if (execute) add(execute.getReturnType());
      if (code.decorator(declaration, 'Controller')) face.add(type.symbol);
    }
  }
  return face;
}
