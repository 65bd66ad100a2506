import 'reflect-metadata';
import type { Class } from '../common/index.js';
import { type ClassRules, classRulesOf, noRules } from './class-rules.js';
import { type Annotations, annotationsOf, schemaOf } from './decorators.js';
import type { Field, Shape, ValueType } from './field.js';
import { inferType } from './infer-type.js';
import { labelFor } from './label.js';
import { schemaShapeOf } from './schema-fields.js';
import { declaredTypeOf, transformOf } from './transformer-metadata.js';

const shapes = new WeakMap<Class, Shape>();
const storedTypes = new WeakMap<object, Map<string, StoredType>>();

/** What the column behind a result's field says about it. */
export interface StoredType {
  readonly type: ValueType;
  readonly nullable: boolean;
}

/** The fields of a class: those of a new instance, and those that a decorator names. */
export function shapeOf(type: Class): Shape {
  let shape = shapes.get(type);
  if (!shape) shapes.set(type, (shape = new ClassShape(type)));
  return shape;
}

/** Gives a class that is made at run time its fields, in place of those that it seemed to have. */
export function defineFields(type: Class, fields: readonly Field[], defaults: object = {}): void {
  (shapeOf(type) as ClassShape).define(fields, defaults);
}

/** Result classes have no decorators, so a projection says what their fields hold. */
export function recordStoredType(owner: Class, name: string, stored: StoredType): void {
  storedTypes.set(
    owner,
    (storedTypes.get(owner) ?? new Map<string, StoredType>()).set(name, stored),
  );
}

export function storedTypeOf(owner: object, name: string): StoredType | undefined {
  return storedTypes.get(owner)?.get(name);
}

/** What an instance holds in a field. Input is looser: a field with no rule takes null. */
export function heldTypeOf({ type: owner }: Shape, field: Field): StoredType {
  const { name, type, nullable, conditions, described } = field;
  if (described || conditions.length > 0 || !owner) return { type, nullable };
  // A union, such as one with null, is reflected as Object.
  const reflected: unknown = Reflect.getMetadata('design:type', owner.prototype as object, name);
  return { type, nullable: nullable && (reflected ?? Object) === Object };
}

class ClassShape implements Shape {
  private read?: Map<string, Field>;
  private readonly fromSchema?: Shape;
  private given?: object;

  constructor(readonly type: Class) {
    const schema = schemaOf(type);
    this.fromSchema = schema && schemaShapeOf(schema);
  }

  // Read on first use, as a class may hold itself.
  get fields(): ReadonlyMap<string, Field> {
    return (this.read ??= this.readFields());
  }

  create(): Record<string, unknown> {
    const instance = new this.type() as Record<string, unknown>;
    if (this.fromSchema) {
      for (const [name, value] of Object.entries(this.fromSchema.create()))
        instance[name] ??= value;
    }
    return this.given ? Object.assign(instance, this.given) : instance;
  }

  define(fields: readonly Field[], defaults: object): void {
    this.read = new Map(fields.map((field) => [field.name, field]));
    this.given = defaults;
  }

  private readFields(): Map<string, Field> {
    const defaults = this.defaults();
    const rules = classRulesOf(this.type);
    const annotations = annotationsOf(this.type);
    const described = this.fromSchema?.fields ?? new Map<string, Field>();
    const names = [described.keys(), Object.keys(defaults), rules.keys(), annotations.keys()];
    const fields = new Map<string, Field>();
    for (const name of new Set(names.flatMap((some) => [...some]))) {
      if (typeof defaults[name] === 'function') continue;
      const field = described.get(name) ?? this.readField(name, defaults[name], rules.get(name));
      fields.set(name, annotated(field, annotations.get(name)));
    }
    return fields;
  }

  private defaults(): Record<string, unknown> {
    try {
      return this.create();
    } catch {
      return {}; // Its constructor needs arguments, so only its decorators speak for it.
    }
  }

  private readField(name: string, defaultValue: unknown, found: ClassRules = noRules()): Field {
    const { rules, conditions, nestsEach } = found;
    const reflected: unknown = Reflect.getMetadata('design:type', this.type.prototype, name);
    const declared = declaredTypeOf(this.type, name);
    const type = inferType({ reflected, declared, rules, nestsEach, defaultValue }, shapeOf);
    const own = rules.filter((rule) => !rule.each);
    const isBare = rules.length === 0 && !found.isNested;
    return {
      name,
      label: labelFor(name),
      type,
      rules,
      conditions,
      optional: isBare || conditions.length > 0,
      // Null would replace a default that no rule protects.
      nullable: conditions.length > 0 || (isBare && defaultValue == null),
      refusesEmpty:
        type.kind !== 'text' ||
        own.some(({ check }) => check && !check.isCustom && !check.passes('', {})),
      bound: true,
      display: {},
      transform: transformOf(this.type, name),
    };
  }
}

function annotated(field: Field, { display, choices, notBound }: Annotations = {}): Field {
  return {
    ...field,
    label: display?.label ?? (choices ? labelFor(field.name, true) : field.label),
    display: { ...field.display, ...display },
    bound: !notBound,
    choices,
  };
}
