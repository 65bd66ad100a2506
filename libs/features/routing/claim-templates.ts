import { Render } from '@nestjs/common';
import type { Class } from '../../common/index.js';
import { methodsOf, templateOf } from './nest-metadata.js';
import { ownMethod } from './own-method.js';
import { keyOf, TEMPLATE_MARK } from './route-methods.js';

const ownTemplates = new WeakMap<object, string>();

/** Takes over an ordinary controller's `@Render` methods, and lists their views by key. */
export function claimTemplates(
  controller: Class,
): Map<string, { methodName: string; view: string }> {
  const claimed = new Map<string, { methodName: string; view: string }>();
  for (const [methodName, inherited] of methodsOf(controller)) {
    const view = ownTemplates.get(inherited) ?? templateOf(inherited);
    if (view === undefined || view.startsWith(TEMPLATE_MARK)) continue;
    const method = ownMethod(controller, methodName, inherited);
    const key = keyOf(controller, methodName);
    ownTemplates.set(method, view);
    Render(key)(controller.prototype as object, methodName, { value: method });
    claimed.set(key, { methodName, view });
  }
  return claimed;
}
