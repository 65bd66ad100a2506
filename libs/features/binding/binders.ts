import { Injectable } from '@nestjs/common';
import { describeClass, SetupError } from '../../common/index.js';
import { boundTypeOf, type ValueBinder, ValueCodec } from '../../forms/index.js';
import { RequestScope } from '../../mediator/index.js';
import { Settings } from '../settings.js';

/** Collects the app's `@Binder` classes into its codec. */
@Injectable()
export class Binders {
  private built?: ValueCodec;

  constructor(
    private readonly scope: RequestScope,
    private readonly settings: Settings,
  ) {}

  get codec(): ValueCodec {
    return (this.built ??= this.build());
  }

  private build(): ValueCodec {
    const binders = new Map<unknown, ValueBinder>();
    const problems: string[] = [];
    for (const { type, instance } of this.scope.find<ValueBinder>((each) => !!boundTypeOf(each))) {
      const bound = boundTypeOf(type)!;
      const name = describeClass(type);
      if (!instance) problems.push(`${name} is request-scoped. A binder must be a singleton.`);
      else if (!instance.parse || !instance.format)
        problems.push(`${name} needs "parse" and "format" methods.`);
      else if (binders.has(bound))
        problems.push(`${name} is a second binder for ${bound.name}. Keep one.`);
      else binders.set(bound, instance);
    }
    SetupError.throwIfAny(problems);
    return new ValueCodec(this.settings.timeZone, binders);
  }
}
