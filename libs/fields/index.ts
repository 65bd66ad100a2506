export { isDay, isTimeOfDay } from './calendar.js';
export { type Choice, Choices, Display, NotBound, schemaOf, UseSchema } from './decorators.js';
export {
  type EnumMember,
  type Field,
  findRule,
  itemTypeOf,
  type Rule,
  type Shape,
  type ValueType,
} from './field.js';
export {
  entriesOf,
  fieldAt,
  flattened,
  type FoundField,
  itemPath,
  memberPath,
  splitPath,
  valueAt,
} from './field-path.js';
export { membersFrom } from './infer-type.js';
export { labelFor } from './label.js';
export { IsDateOnly, IsFile, IsMoney, IsTimeOnly } from './own-rules.js';
export { type JsonSchema, statedLimit } from './schema-fields.js';
export {
  defineFields,
  heldTypeOf,
  recordStoredType,
  shapeOf,
  type StoredType,
  storedTypeOf,
} from './shape.js';
export { declaredTypeOf } from './transformer-metadata.js';
export { distinctMessages } from './field-errors.js';
