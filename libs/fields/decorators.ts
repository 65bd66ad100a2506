import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type AbstractClass, type Class, lineageOf } from '../common/index.js';

export interface DisplayOptions {
  /** Shown beside the field and in its errors. By default it comes from the field's name. */
  label?: string;
  /** A line of help under the field. */
  hint?: string;
  /** The editor and display to use, such as `textarea`, `hidden` or one of the app's own. */
  as?: string;
}

/** One option of a select. */
export interface Choice {
  /** What the form posts. */
  value: string | number | bigint;
  /** What people read. With null, that is the value. */
  label: string | null;
}

export interface ChoicesOptions {
  query: () => Class;
}

export interface Annotations {
  display?: DisplayOptions;
  choices?: ChoicesOptions;
  notBound?: boolean;
}

const annotations = new WeakMap<object, Map<string, Annotations>>();
const schemas = new WeakMap<object, StandardSchemaV1>();

function annotate(added: Annotations): PropertyDecorator {
  return ({ constructor: owner }, key) => {
    const byName = annotations.get(owner) ?? new Map<string, Annotations>();
    annotations.set(owner, byName.set(String(key), { ...byName.get(String(key)), ...added }));
  };
}

/**
 * Says how a field looks in forms and pages.
 * @example
 * \@Display({ label: 'Remarks', as: 'textarea' }) notes: string;
 */
export function Display(options: DisplayOptions): PropertyDecorator {
  return annotate({ display: options });
}

/**
 * Edits the field with a select, or a multi-select if it is a list. The query answers
 * `Choice[]`, or an uncounted page of them for a select that searches.
 * @example
 * \@Choices(() => ManagerChoicesQuery) managerId: number;
 */
export function Choices(query: () => Class): PropertyDecorator {
  return annotate({ choices: { query } });
}

/** Keeps client input out of a field, so that only the server sets it. */
export function NotBound(): PropertyDecorator {
  return annotate({ notBound: true });
}

/**
 * Gives a message its fields and rules from a Standard Schema, in place of decorators.
 * @example
 * \@UseSchema(z.object({ name: z.string().min(1) }))
 * class RenameCommand extends Command<void> { name: string; }
 */
export function UseSchema(schema: StandardSchemaV1): ClassDecorator {
  return (target) => void schemas.set(target, schema);
}

export function schemaOf(type: AbstractClass): StandardSchemaV1 | undefined {
  return lineageOf(type)
    .map((owner) => schemas.get(owner))
    .find(Boolean);
}

/** By field name; a subclass adds to what its bases say. */
export function annotationsOf(type: AbstractClass): Map<string, Annotations> {
  const merged = new Map<string, Annotations>();
  for (const owner of lineageOf(type).reverse()) {
    for (const [name, own] of annotations.get(owner) ?? []) {
      merged.set(name, { ...merged.get(name), ...own });
    }
  }
  return merged;
}
