import { TransformationType, type TransformFnParams } from 'class-transformer';
// class-transformer has no other way to read its decorators; @nestjs/mapped-types does the same.
// @ts-expect-error The file ships no types.
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { type Class, isClass } from '../common/index.js';
import type { Field } from './field.js';

interface Storage {
  findTypeMetadata(
    target: Class,
    name: string,
  ): { typeFunction?: (options: object) => unknown } | undefined;
  findTransformMetadatas(
    target: Class,
    name: string,
    type: TransformationType,
  ): { transformFn: (params: TransformFnParams) => unknown }[];
}

const storage = defaultMetadataStorage as Storage;

/** The class that `@Type` names for a field. */
export function declaredTypeOf(owner: Class, name: string): Class | undefined {
  const options = { newObject: {}, object: {}, property: name };
  const type = storage.findTypeMetadata(owner, name)?.typeFunction?.(options);
  return isClass(type) || type === BigInt ? (type as Class) : undefined;
}

export function transformOf(owner: Class, key: string): Field['transform'] {
  const type = TransformationType.PLAIN_TO_CLASS;
  const steps = storage.findTransformMetadatas(owner, key, type);
  if (steps.length === 0) return undefined;
  return {
    afterType: declaredTypeOf(owner, key) !== undefined,
    apply: (first, obj) =>
      steps.reduce(
        (value, step) => step.transformFn({ value, key, obj, type, options: {} }),
        first,
      ),
  };
}
