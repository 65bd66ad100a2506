import {
  type AbstractClass,
  describeClass,
  isClass,
  isSubclass,
  SetupError,
} from '../../common/index.js';
import { declarationOf, familyOf } from '../domain-event.js';
import { writePayload } from '../storage/payload.js';
import type { StoredForm, Topic } from './topic.js';

/** The events of a class and of its subclasses. */
export class ClassTopic implements Topic {
  readonly title: string;
  private readonly known = new Map<unknown, StoredForm>();

  constructor(private readonly type: AbstractClass) {
    this.title = type.name;
  }

  covers(kind: object): boolean {
    return isClass(kind) && isSubclass(kind, this.type);
  }

  eventOf(raised: object): object {
    return raised;
  }

  forms(): StoredForm[] {
    for (const type of familyOf(this.type)) this.known.set(type, formOf(type));
    return [...this.known.values()];
  }

  formOf({ constructor }: object): StoredForm {
    const form = this.known.get(constructor);
    if (form) return form;
    throw new SetupError(
      `${describeClass(constructor as AbstractClass)} extends ${this.title}, which has an ` +
        "after-commit handler. Add @DomainEvent('a.name') to it, so that it can be read back.",
    );
  }
}

function formOf(type: AbstractClass): StoredForm {
  const { name, formerly = [], version = 1, upgrades = {} } = declarationOf(type);
  if (!Number.isInteger(version) || version < 1) {
    throw new SetupError(
      `${describeClass(type)} has the version ${version}. Give its @DomainEvent() a whole number from 1.`,
    );
  }
  for (let old = 1; old < version; old++) {
    if (typeof upgrades[old] === 'function') continue;
    throw new SetupError(
      `${describeClass(type)} has the version ${version}, but could not read a stored event of ` +
        `version ${old}. Add upgrades: { ${old}: (data) => ({ ...data }) } to its @DomainEvent().`,
    );
  }
  return {
    name,
    formerly,
    version,
    write: (event) => writePayload(event, type.name),
    read(stored, from) {
      let data = stored;
      for (let old = from; old < version; old++) data = upgrades[old](data);
      // The constructor's parameters are not known.
      return Object.create(
        type.prototype as object,
        Object.getOwnPropertyDescriptors(data),
      ) as object;
    },
  };
}
