import { type Class, SetupError } from '../common/index.js';
import { valueAt } from '../fields/index.js';
import type { Mappings } from './mappings.js';
import type { Member, Model } from './model.js';
import type { WritePlan, Writing } from './write-plan.js';

type Bag = Record<string, unknown>;

/** The part of a message that an entity was last mapped from. */
export interface Origin {
  readonly source: object;
  readonly plan: readonly Pick<Writing, 'field' | 'path'>[];
}

const origins = new WeakMap<object, Origin>();

/** Lets a database error be shown at the field that caused it. */
export function originOf(entity: object): Origin | undefined {
  return origins.get(entity);
}

/** For code that writes an entity by itself. */
export function noteOrigin(entity: object, origin: Origin): void {
  origins.set(entity, origin);
}

/** Carries out write plans: changes an entity and its children to match a message. */
export class EntityWriter {
  constructor(private readonly mappings: Mappings) {}

  /** `parent` is the collection that holds the entity, if it is written as a child. */
  write(source: object, entity: object, model: Model, type?: Class, parent?: Member): object {
    const plan = this.mappings.writePlan(source, model, type);
    const isStored = model.entity?.isStored(entity) ?? false;
    origins.set(entity, { source, plan });
    for (const writing of plan) {
      const { member, path } = writing;
      if (parent?.backReferences?.includes(member.name)) continue;
      // A new child never takes a generated key from a message: it may be that of another's row.
      const keepsKey = isStored || (parent && member.isGenerated);
      if (keepsKey && model.entity?.keys.includes(path)) continue;
      const value = writing.read(source);
      if (value === undefined) continue;
      let holder = entity as Bag;
      for (const { name, model: inner } of writing.holders) {
        holder = (holder[name] ??= new inner!.type()) as Bag;
      }
      if (!member.model) {
        if (member.kind !== 'computed' || isAssignable(holder, member.name)) {
          holder[member.name] = value;
        }
        continue;
      }
      const slot = member.slot ?? member.name;
      const current = holder[slot];
      const isObject = member.kind === 'reference' && !writing.key && value !== null;
      const needsLoading = isObject || member.kind === 'children' || member.kind === 'links';
      if (isStored && needsLoading && (current === undefined || current instanceof Promise)) {
        throw notLoaded(model, writing);
      }
      holder[slot] = this.related(value, current, writing);
    }
    return entity;
  }

  private related(value: unknown, current: unknown, writing: Writing): unknown {
    const { member, nested } = writing;
    const model = member.model!;
    switch (member.kind) {
      case 'children':
        return this.children([...((value ?? []) as object[])], (current ?? []) as Bag[], writing);
      case 'links':
        return this.links([...((value ?? []) as unknown[])], (current ?? []) as Bag[], writing);
      case 'embedded':
        if (value === null) return cleared(model);
        return this.write(value as object, current ?? new model.type(), model, nested);
      default:
        return value === null ? null : this.reference(value, current as Bag | undefined, writing);
    }
  }

  private reference(value: unknown, current: Bag | undefined, writing: Writing): object {
    const { member, nested } = writing;
    const model = member.model!;
    // A one-to-one part is edited in place. Any other row is shared, so it is only pointed at.
    const key = member.backReferences ? undefined : this.keyIn(value, writing);
    if (key == null && !writing.key) {
      const isOwn = member.backReferences !== undefined;
      const entity = (isOwn && current) || new model.type();
      return this.write(value as object, entity, model, nested, member);
    }
    const wanted = writing.key ? value : key;
    const name = member.referenced!;
    return current && textOf(current[name]) === textOf(wanted) ? current : stub(member, wanted);
  }

  private links(items: unknown[], current: Bag[], writing: Writing): object[] {
    const { member, nested } = writing;
    const known = new Map(current.map((item) => [textOf(item[member.referenced!]), item]));
    const linked = items.map((item) => {
      const key = this.keyIn(item, writing);
      if (key == null && !writing.key) {
        return this.write(item as object, new member.model!.type(), member.model!, nested, member);
      }
      if (!known.has(textOf(key))) known.set(textOf(key), stub(member, key));
      return known.get(textOf(key))!;
    });
    return [...new Set(linked)];
  }

  private children(items: object[], current: Bag[], writing: Writing): object[] {
    const { member, nested, position } = writing;
    const model = member.model!;
    const keys = model.entity!.keys.filter(
      (key) => !member.backReferences?.includes(key.split('.')[0]),
    );
    const identify = (values: unknown[]): string | undefined =>
      values.some((value) => value == null) ? undefined : JSON.stringify(values.map(textOf));
    const unmatched = new Map(
      current.map((child) => [identify(keys.map((key) => valueAt(child, key))), child]),
    );
    let writesPosition = false;
    const children = items.map((item, index) => {
      const plan = this.mappings.writePlan(item, model, nested);
      writesPosition ||= plan.some(({ path }) => path === position);
      const readers = keys.map((key) => plan.find(({ path }) => path === key));
      let child: object | undefined;
      if (readers.some(Boolean)) {
        const id = identify(readers.map((reader) => reader?.read(item)));
        child = id === undefined ? undefined : unmatched.get(id);
        unmatched.delete(id);
      } else if (current.length === items.length && this.matches(item, current[index], plan)) {
        child = current[index];
      }
      return this.write(item, child ?? new model.type(), model, nested, member) as Bag;
    });
    if (position && !writesPosition) renumber(children, position);
    return children;
  }

  /** Items whose class has no key keep their rows only while they say what the rows say. */
  private matches(item: object, child: Bag, plan: WritePlan): boolean {
    return plan.every((writing) => {
      const { member, key, path } = writing;
      const value = writing.read(item);
      if (value === undefined) return true;
      if (!member.model) return textOf(value) === textOf(valueAt(child, path));
      if (member.kind !== 'links' || !key) return false;
      const linked = ((child[member.slot ?? member.name] ?? []) as Bag[]).map(
        (link) => link[key.name],
      );
      const sorted = (keys: unknown): string => textOf([...(keys as [])].map(textOf).sort());
      return sorted(linked) === sorted(value ?? []);
    });
  }

  private keyIn(item: unknown, { key, member, nested }: Writing): unknown {
    if (key) return item;
    const plan = this.mappings.writePlan(item as object, member.model!, nested);
    return plan.find(({ path }) => path === member.referenced)?.read(item as object);
  }
}

/** Positions that are in order already stay, so that an unchanged form writes nothing. */
function renumber(children: Bag[], position: string): void {
  const positions = children.map((child) => child[position] as number | undefined);
  const isInOrder = positions.every(
    (value, index) => value != null && (index === 0 || value > positions[index - 1]!),
  );
  if (!isInOrder) children.forEach((child, index) => (child[position] = index));
}

function stub({ model, referenced }: Member, key: unknown): Bag {
  return Object.assign(Object.create(model!.type.prototype as object) as Bag, {
    [referenced!]: key,
  });
}

function cleared(model: Model): object {
  const embedded = new model.type() as Bag;
  for (const { name, kind, model: inner } of model.members.values()) {
    if (kind === 'value' || kind === 'reference') embedded[name] = null;
    if (kind === 'embedded') embedded[name] = cleared(inner!);
  }
  return embedded;
}

function isAssignable(owner: object | null, name: string): boolean {
  if (!owner) return true;
  const descriptor = Object.getOwnPropertyDescriptor(owner, name);
  if (descriptor) return Boolean(descriptor.writable ?? descriptor.set);
  return isAssignable(Object.getPrototypeOf(owner) as object | null, name);
}

function textOf(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function notLoaded(model: Model, { member }: Writing): SetupError {
  return new SetupError(
    `${model.type.name}.${member.name} was not loaded, so mapping onto it could lose data. ` +
      `Add its path to the relations of db.load(), as in { relations: ['${member.name}'] }.`,
  );
}
