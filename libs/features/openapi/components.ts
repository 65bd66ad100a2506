import type { Class } from '../../common/index.js';
import type { Shape } from '../../fields/index.js';
import type { Schema } from './schema.js';
import { modelOf, schemaOptionsOf } from './swagger-metadata.js';

/** What a named schema is made from. Its name is that of the subject, and then the suffix. */
export interface Origin {
  readonly subject: Shape | string;
  readonly suffix: string;
  /** Where it is used, such as a slice's folder. It tells namesakes apart. */
  readonly place: string;
  /** For a subject with no class: what holds it, and in which field. */
  readonly holder?: { readonly shape: Shape; readonly field: string };
}

interface Component extends Origin {
  readonly key: readonly unknown[];
  readonly reference: Schema;
  schema: Schema;
  model?: Class;
}

const PATH = '#/components/schemas/';

/** These always get their place, so that a second slice does not rename the first one's. */
const GENERIC = /^(Command|Query|Model|Result|Row|Item|Request|Response|Dto|)$/;

/** The named schemas of a document. They are named last, when all namesakes are known. */
export class Components {
  private readonly bySubject = new Map<Origin['subject'], Component[]>();
  private readonly byReference = new Map<unknown, Component>();

  /** A reference to the schema, which is built once for each subject, suffix and key. */
  referTo(origin: Origin, key: readonly unknown[], build: () => Schema): Schema {
    const siblings = this.bySubject.get(origin.subject) ?? [];
    const known = siblings.find(
      (other) => other.suffix === origin.suffix && other.key.every((part, at) => part === key[at]),
    );
    if (known) return known.reference;
    const component: Component = { ...origin, key, reference: { $ref: '' }, schema: {} };
    this.bySubject.set(origin.subject, [...siblings, component]);
    this.byReference.set(component.reference, component);
    // Only now, as a class may hold itself.
    component.schema = build();
    return component.reference;
  }

  /** Completes the references. `taken` are the names that others give to the document. */
  name(taken: ReadonlySet<string>): void {
    const stems = this.stems(taken);
    const used = new Set(taken);
    const named = [...this.bySubject].flatMap(([subject, siblings]) => {
      // A class that is never an input needs no suffix to be told from one.
      const isInput = siblings.some(({ suffix }) => suffix === '' || suffix === 'Patch');
      return siblings.map((component) => {
        const suffix = component.suffix === 'Result' && !isInput ? '' : component.suffix;
        return { component, stem: stems.get(subject)!, suffix };
      });
    });
    // A class's own name goes before one that is made up.
    named.sort((a, b) => Number(a.suffix !== '') - Number(b.suffix !== ''));
    for (const { component, stem, suffix } of named) {
      let name = stem + suffix;
      for (let count = 2; used.has(name); count++) name = `${stem}${suffix}${count}`;
      used.add(name);
      component.reference.$ref = PATH + name;
      component.model = modelOf(name, component.schema);
    }
  }

  /** For Swagger: a class for each named schema that `value` leads to. */
  modelsIn(value: unknown): Class[] {
    const found = new Set<Component>();
    const visit = (node: unknown): void => {
      if (typeof node !== 'object' || node === null) return;
      const component = this.byReference.get(node);
      if (!component) return Object.values(node).forEach(visit);
      if (found.has(component)) return;
      found.add(component);
      visit(component.schema);
    };
    visit(value);
    return [...found].map(({ model }) => model!);
  }

  private stems(taken: ReadonlySet<string>): Map<Origin['subject'], string> {
    const counts = new Map([...taken].map((name) => [name, 1]));
    for (const subject of this.bySubject.keys()) {
      counts.set(ownName(subject), (counts.get(ownName(subject)) ?? 0) + 1);
    }
    const stems = new Map<Origin['subject'], string>();
    for (const [subject, [{ place, holder }]] of this.bySubject) {
      const own = ownName(subject);
      const isClear = counts.get(own) === 1 && !GENERIC.test(own);
      const outer = holder && (stems.get(holder.shape) ?? pascal(place));
      const held = !own && holder && outer + pascal(holder.field);
      stems.set(subject, held || (isClear ? own : pascal(place) + own) || 'Model');
    }
    return stems;
  }
}

/** Swagger's name for a class. */
export function nameOfClass(type: Class): string {
  return schemaOptionsOf(type).name ?? type.name;
}

function ownName(subject: Origin['subject']): string {
  if (typeof subject === 'string') return subject;
  return subject.type ? allowed(nameOfClass(subject.type)) : '';
}

function pascal(text: string): string {
  const words = text.split(/[^\p{L}\p{N}]+/u);
  return allowed(words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(''));
}

/** OpenAPI allows few characters in a schema's name. */
function allowed(name: string): string {
  return name.normalize('NFD').replace(/[^\w.-]/g, '');
}
