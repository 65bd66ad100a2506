import { Logger } from '@nestjs/common';
import { type Class, describeClass } from '../../common/index.js';
import { shapeOf } from '../../fields/index.js';
import type { Slice } from './slice.js';

/**
 * SWC's defaults, and targets before ES2022, leave a field with no value out of its class. The
 * messages show it, as their decorators name such fields. An app that decorates all fields works.
 */
export function warnOfDroppedFields(slices: readonly Slice[]): void {
  const messages = slices.flatMap(({ query, command }) => [query ?? [], command ?? []].flat());
  const fields = messages.flatMap(unsetFieldsOf);
  if (fields.length === 0 || fields.some(({ isDefined }) => isDefined)) return;
  const [{ owner, name }] = fields;
  new Logger('FeatureFolders').warn(
    `A new ${describeClass(owner)} lacks its field "${name}", so the compiler drops class fields, and maps will miss those that have no decorator. ` +
      'Set "useDefineForClassFields": true, in tsconfig.json or under jsc.transform in .swcrc.',
  );
}

function unsetFieldsOf(owner: Class): { owner: Class; name: string; isDefined: boolean }[] {
  const shape = shapeOf(owner);
  try {
    const instance = shape.create();
    return [...shape.fields.keys()]
      .filter((name) => Reflect.hasMetadata('design:type', instance, name))
      .filter((name) => instance[name] === undefined)
      .map((name) => ({ owner, name, isDefined: name in instance }));
  } catch {
    return []; // Its constructor needs arguments.
  }
}
