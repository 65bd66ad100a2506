import { type Class, describeClass } from '../../common/index.js';
import { type Field, findRule, itemTypeOf, type Shape, shapeOf } from '../../fields/index.js';
import type { ValueCodec } from '../../forms/index.js';

/** The fields of a message, at any depth, with the class that declares or encloses each. */
export function boundFieldsOf(message: Class, codec: ValueCodec): [owner: Class, field: Field][] {
  const shapes = new Map<Shape, Class>([[shapeOf(message), message]]);
  const found: [Class, Field][] = [];
  for (const [shape, owner] of shapes) {
    for (const field of shape.fields.values()) {
      if (!field.bound) continue;
      found.push([owner, field]);
      const item = itemTypeOf(field.type);
      if (item.kind === 'object' && !codec.isSingle(item) && !shapes.has(item.shape)) {
        shapes.set(item.shape, item.shape.type ?? owner);
      }
    }
  }
  return found;
}

/** Why a request's text could not be bound to the field. */
export function bindingProblem(owner: Class, field: Field, codec: ValueCodec): string | undefined {
  const { name, type } = field;
  const item = itemTypeOf(type);
  const place = `The field "${name}" of ${describeClass(owner)}`;
  if (item.kind === 'unknown' && !field.transform) {
    const fix =
      item === type
        ? 'a rule such as @IsString(), @IsInt() or @IsBoolean(), or a default'
        : '@Type(() => Number), or a rule such as @IsString({ each: true })';
    return `${place} has no known type. Give it ${fix}; or mark it @NotBound().`;
  }
  if (item.kind === 'object' && !codec.isSingle(item) && item.shape.fields.size === 0) {
    const inner = item.shape.type?.name ?? 'Type';
    return `${place} is a ${inner}, which has no fields to bind. Add a @Binder(${inner}) class, or mark the field @NotBound().`;
  }
  const reflected: unknown = Reflect.getMetadata('design:type', owner.prototype as object, name);
  if (reflected === Date && findRule(field, 'isDateOnly', 'isDateString', 'isIso8601')) {
    return `${place} is a Date, but its rule is for text. Declare it as a string, or use @IsDate().`;
  }
  return undefined;
}
