import pluralize from 'pluralize';
import ts from 'typescript';
import { didYouMean, SetupError } from '../../../common/index.js';
import { pathOf, type Sources } from '../../app/sources.js';
import { pascal } from '../../output/code.js';
import { type Origin, PACKAGE_NAMES } from '../../output/imports.js';
import type { Entity } from './entity.js';
import { readEntity } from './read-entity.js';

const GLOBALS = /^(Array|Buffer|Date|Error|JSON|Number|Object|Promise|Response|String|URL)$/;

/** The app's entities, and the names under which generated code imports them. */
export class Entities {
  readonly origins = new Map<string, Origin>();
  private readonly all: Entity[];
  private readonly names = new Map<ts.Node, string>();

  constructor(private readonly sources: Sources) {
    this.all = sources
      .find(ts.isClassDeclaration)
      .filter((type) => type.name && this.argumentsOf(type))
      .map((type) => readEntity(type, sources));
  }

  of(declaration: ts.ClassDeclaration | undefined): Entity | undefined {
    return this.all.find((entity) => entity.declaration === declaration);
  }

  /** The entity that a folder such as `media-types` is named after: its class, or else its table. */
  named(folder: string): Entity {
    const fits = (name: string): boolean =>
      [name, pluralize.plural(name)].some((form) => plain(form) === plain(folder));
    const found =
      [
        this.all.filter(({ name }) => fits(name) || fits(name.replace(/(Entity|Model)$/, ''))),
        this.all.filter((entity) => fits(this.tableOf(entity))),
      ].find((some) => some.length > 0) ?? [];
    if (found.length === 1) return found[0];
    if (found.length > 1) {
      const list = found.map(({ name, declaration }) => `${name} (${pathOf(declaration)})`);
      throw new SetupError(`"${folder}" fits several entities: ${list.join(', ')}. Rename one.`);
    }
    const wanted = pascal(pluralize.singular(folder));
    const names = this.all.map(({ name }) => name);
    const known = names.length > 0 ? ` It has ${names.join(', ')}.` : ' Declare it first.';
    throw new SetupError(
      `The app has no @Entity() class named ${wanted}.${didYouMean(wanted, names) || known}`,
    );
  }

  /** The name to use in generated code, which imports it. */
  nameOf(declaration: ts.ClassDeclaration | ts.EnumDeclaration): string {
    const known = this.names.get(declaration);
    if (known) return known;
    let name = declaration.name!.text;
    const from = pathOf(declaration);
    const exported = this.sources.exportNameOf(declaration);
    if (!exported) throw new SetupError(`Export ${name} from ${from}, so that slices can use it.`);
    while (PACKAGE_NAMES.has(name) || GLOBALS.test(name) || this.origins.has(name)) {
      name += ts.isEnumDeclaration(declaration) ? 'Enum' : 'Entity';
    }
    this.names.set(declaration, name);
    this.origins.set(name, { from, exported });
    return name;
  }

  /** A name for a generated class, such as `InvoiceDetails`, that no entity has. */
  freeName(wanted: string): string {
    return this.all.some(({ name }) => name === wanted) ? this.freeName(`${wanted}Result`) : wanted;
  }

  private argumentsOf(type: ts.ClassDeclaration): readonly ts.Expression[] | undefined {
    const decorators = this.sources.decoratorsOf(type);
    return decorators.get('Entity') ?? decorators.get('ChildEntity');
  }

  private tableOf({ declaration, name }: Entity): string {
    const args = this.argumentsOf(declaration)!;
    const given = this.sources.optionsOf(args).get('name') ?? args[0];
    return String(this.sources.valueOf(given) ?? name);
  }
}

/** The same for `media_type`, `media-type` and `MediaType`. */
export function plain(name: string): string {
  return name.replace(/[-_]/g, '').toLowerCase();
}
