import ts from 'typescript';
import type { Sources } from '../../app/sources.js';

const ABSENT = /^(null|undefined)$/;

/** The alternatives of a property's type, without null, aliases, `Relation<>` and `Promise<>`. */
function alternativesOf(node: ts.TypeNode | undefined, sources: Sources): ts.TypeNode[] {
  if (!node || ABSENT.test(node.getText())) return [];
  if (ts.isUnionTypeNode(node)) return node.types.flatMap((each) => alternativesOf(each, sources));
  if (ts.isParenthesizedTypeNode(node)) return alternativesOf(node.type, sources);
  if (!ts.isTypeReferenceNode(node)) return [node];
  if (/^(Relation|Promise)$/.test(sources.nameOf(node.typeName))) {
    return alternativesOf(node.typeArguments?.[0], sources);
  }
  const declared = sources.declarationOf(node.typeName);
  const isAlias = declared && ts.isTypeAliasDeclaration(declared);
  return isAlias ? alternativesOf(declared.type, sources) : [node];
}

/** The class or enum that a property's type names. */
export function declarationOfType(
  { type }: ts.PropertyDeclaration,
  sources: Sources,
): ts.Declaration | undefined {
  const [first] = alternativesOf(type, sources);
  const item =
    first && ts.isArrayTypeNode(first) ? alternativesOf(first.elementType, sources)[0] : first;
  return item && ts.isTypeReferenceNode(item) ? sources.declarationOf(item.typeName) : undefined;
}

/** The values of a type such as `'draft' | 'sent'`. */
export function literalsOf(
  { type }: ts.PropertyDeclaration,
  sources: Sources,
): (string | number)[] | undefined {
  const values = alternativesOf(type, sources).map((node) =>
    ts.isLiteralTypeNode(node) ? sources.valueOf(node.literal) : undefined,
  );
  return choosable(values);
}

/** The values, if there are some and each could be an option of a select. */
export function choosable(values: readonly unknown[]): (string | number)[] | undefined {
  const fit = values.filter((value) => typeof value === 'string' || typeof value === 'number');
  return fit.length > 0 && fit.length === values.length ? fit : undefined;
}

/** The property's type as text, or the type of its initial value. Empty if nothing tells. */
export function typeTextOf(property: ts.PropertyDeclaration, sources: Sources): string {
  const written = alternativesOf(property.type, sources).map((node) => node.getText());
  if (written.length > 0) return written.join(' | ');
  const value = sources.valueOf(property.initializer);
  return value === undefined ? '' : typeof value;
}
