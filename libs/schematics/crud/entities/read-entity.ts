import ts from 'typescript';
import { descendants, keyOf, type Sources } from '../../app/sources.js';
import { declarationOfType } from './declared-type.js';
import type { Column, Entity, Relation } from './entity.js';
import { readValue } from './read-value.js';

/** Each decorator of a column, and the database type that it implies. */
const COLUMNS = new Map([
  ['PrimaryGeneratedColumn', 'integer'],
  ['PrimaryColumn', ''],
  ['VersionColumn', 'integer'],
  ['CreateDateColumn', 'datetime'],
  ['UpdateDateColumn', 'datetime'],
  ['DeleteDateColumn', 'datetime'],
  ['Column', ''],
]);

const RELATIONS = ['ManyToOne', 'OneToOne', 'OneToMany', 'ManyToMany', 'TreeParent'];

export function readEntity(declaration: ts.ClassDeclaration, sources: Sources): Entity {
  const members = lineageOf(declaration, sources).flatMap((type) => [...type.members]);
  const properties = new Map(
    members
      .filter(ts.isPropertyDeclaration)
      .filter((property) => ts.getDecorators(property))
      .map((property) => [keyOf(property), property]),
  );
  const hooks = members
    .filter(ts.isMethodDeclaration)
    .filter((method) => sources.decoratorsOf(method).has('BeforeInsert'));
  const assigned = hooks
    .flatMap((method) => descendants(method, ts.isBinaryExpression))
    .filter(({ operatorToken }) => /^(\?\?|\|\|)?=$/.test(operatorToken.getText()))
    .map(({ left }) => left.getText());
  const all = [...properties.values()];
  return {
    declaration,
    name: declaration.name?.text ?? '',
    columns: all.flatMap((property) => readColumn(property, assigned, sources) ?? []),
    relations: all.flatMap((property) => readRelation(property, declaration, sources) ?? []),
    order: [...new Set(members.map(keyOf))],
  };
}

/** From the furthest base class down. */
function lineageOf(type: ts.ClassDeclaration, sources: Sources): ts.ClassDeclaration[] {
  const clause = type.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  const base = clause && sources.declarationOf(clause.types[0].expression);
  return base && ts.isClassDeclaration(base) ? [...lineageOf(base, sources), type] : [type];
}

function readColumn(
  property: ts.PropertyDeclaration,
  assignedByHooks: readonly string[],
  sources: Sources,
): Column | undefined {
  const decorators = sources.decoratorsOf(property);
  const role = [...COLUMNS.keys()].find((name) => decorators.has(name));
  if (!role) return undefined;
  const args = decorators.get(role)!;
  const options = sources.optionsOf(args);
  const option = (name: string): Column['default'] => sources.valueOf(options.get(name));
  const databaseType =
    (typeNamed(args[0], sources) || typeNamed(options.get('type'), sources) || COLUMNS.get(role)) ??
    '';
  const name = keyOf(property);
  const isKey = role.startsWith('Primary') || option('primary') === true;
  const hasDefault =
    options.has('default') ||
    property.initializer !== undefined ||
    assignedByHooks.includes(`this.${name}`);
  const isManaged =
    !/^(Primary)?Column$/.test(role) ||
    decorators.has('Generated') ||
    Boolean(option('generated')) ||
    options.has('asExpression') ||
    (isKey && hasDefault);
  return {
    ...readValue(property, databaseType, options, sources),
    property: name,
    name: String(option('name') ?? name),
    databaseType,
    isKey,
    isVersion: role === 'VersionColumn',
    isNullable: !isKey && option('nullable') === true,
    isTransformed: options.has('transformer'),
    isHidden: option('select') === false || role === 'DeleteDateColumn',
    isInserted: !isManaged && option('insert') !== false,
    isUpdated: !isManaged && !isKey && option('update') !== false,
    hasDefault,
    default: option('default') ?? sources.valueOf(property.initializer),
  };
}

/** `'varchar'`, a constructor such as `String`, or the function that names an embedded class. */
function typeNamed(node: ts.Expression | undefined, sources: Sources): string {
  if (!node) return '';
  const text = sources.valueOf(node);
  if (typeof text === 'string') return /^(increment|identity|rowid)$/.test(text) ? '' : text;
  if (ts.isArrowFunction(node)) return 'embedded';
  const name = node.getText();
  if (name === 'Date') return 'datetime';
  return /^(String|Number|Boolean)$/.test(name) ? name.toLowerCase() : '';
}

function readRelation(
  property: ts.PropertyDeclaration,
  owner: ts.ClassDeclaration,
  sources: Sources,
): Relation | undefined {
  const decorators = sources.decoratorsOf(property);
  const role = RELATIONS.find((name) => decorators.has(name));
  if (!role) return undefined;
  const args = decorators.get(role)!;
  const [given] = decorators.get('JoinColumn') ?? [];
  const joins = given && ts.isArrayLiteralExpression(given) ? given.elements : given ? [given] : [];
  const join = sources.optionsOf(joins);
  const isParent = /^(ManyToOne|TreeParent)$/.test(role) || decorators.has('JoinColumn');
  const other = decorators.has('JoinTable') ? 'links' : 'inverse';
  return {
    property: keyOf(property),
    target: role === 'TreeParent' ? owner : targetOf(property, args[0], sources),
    kind: !isParent || role === 'OneToMany' ? other : joins.length > 1 ? 'composite' : 'parent',
    isNullable: sources.valueOf(sources.optionsOf(args).get('nullable')) !== false,
    joinName: sources.valueOf(join.get('name'))?.toString(),
    referenced: sources.valueOf(join.get('referencedColumnName'))?.toString(),
  };
}

function targetOf(
  property: ts.PropertyDeclaration,
  given: ts.Expression | undefined,
  sources: Sources,
): ts.ClassDeclaration | undefined {
  const name = sources.valueOf(given);
  return [
    given && ts.isArrowFunction(given) ? sources.declarationOf(given.body) : undefined,
    ...(name ? sources.find(ts.isClassDeclaration).filter((type) => type.name?.text === name) : []),
    declarationOfType(property, sources),
  ]
    .filter((each) => each !== undefined)
    .find(ts.isClassDeclaration);
}
