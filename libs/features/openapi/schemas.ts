import type { Class } from '../../common/index.js';
import {
  type Field,
  findRule,
  itemTypeOf,
  type Shape,
  shapeOf,
  type ValueType,
} from '../../fields/index.js';
import type { ValueCodec } from '../../forms/index.js';
import type { MappedFields } from '../../mapping/index.js';
import type { Naming } from '../binding/naming.js';
import { Components, type Origin } from './components.js';
import { factsOf, initialValuesOf, statedDefault, type Use } from './field-facts.js';
import { limited, tightened, uploadNote } from './limits.js';
import { ownPropertyOf, statedSchema, withOwnKeywords } from './own-properties.js';
import { enumOf, extended, objectOf, orNull, type Schema } from './schema.js';
import { type Options, schemaOptionsOf } from './swagger-metadata.js';

/** Where and how a class is used. */
export interface Usage extends Pick<Origin, 'place' | 'holder'> {
  readonly use: Use;
  readonly naming?: Naming;
}

export interface Property {
  readonly field: Field;
  /** On the wire. */
  readonly name: string;
  readonly schema: Schema;
  readonly nullable: boolean;
  readonly required: boolean;
}

const SUFFIXES = { input: '', patch: 'Patch', result: 'Result', defaults: 'Defaults' };

const SINGLE: Partial<Record<ValueType['kind'], Schema>> = {
  text: { type: 'string' },
  boolean: { type: 'boolean' },
  file: { type: 'string', format: 'binary' },
  bigint: { type: 'string', pattern: '^-?\\d+$' },
  digits: { type: 'string', pattern: '^-?\\d+(\\.\\d+)?$' },
  day: { type: 'string', format: 'date' },
  // The format `time` would ask for an offset.
  time: { type: 'string', pattern: '^\\d{1,2}:\\d{2}(:\\d{2}(\\.\\d+)?)?$' },
  isoText: { type: 'string', pattern: '^\\d{4}-\\d{2}-\\d{2}' },
  instant: { type: 'string', format: 'date-time' },
};

const BUILT_IN = new Map<unknown, ValueType>([
  [String, { kind: 'text' }],
  [Number, { kind: 'number' }],
  [Boolean, { kind: 'boolean' }],
  [BigInt, { kind: 'bigint' }],
  [Date, { kind: 'instant' }],
  [Array, { kind: 'list', item: { kind: 'unknown' } }],
]);

/** Turns classes into schemas, from their rules, their Standard Schemas and their maps. */
export class Schemas {
  readonly components = new Components();

  constructor(
    private readonly codec: Pick<ValueCodec, 'isSingle'>,
    private readonly mapped: MappedFields,
  ) {}

  ofClass(type: Class, usage: Usage): Schema {
    return this.ofValue(BUILT_IN.get(type) ?? { kind: 'object', shape: shapeOf(type) }, usage);
  }

  /** A reference. The fields in `given` come from elsewhere, so they are not required. */
  ofShape(shape: Shape, usage: Usage, given: readonly string[] = []): Schema {
    const { use, naming } = usage;
    const origin = { ...usage, subject: shape, suffix: SUFFIXES[use] };
    return this.components.referTo(origin, [naming, use === 'input' && given.join()], () => {
      const properties = this.propertiesOf(shape, usage);
      const schemas = properties.map(
        ({ name, schema, nullable }) => [name, nullable ? orNull(schema) : schema] as const,
      );
      const required = properties
        .filter(({ required, field }) => required && !given.includes(field.name))
        .map(({ name }) => name);
      const own = shape.type && schemaOptionsOf(shape.type);
      return { ...objectOf(Object.fromEntries(schemas), required), ...own };
    });
  }

  propertiesOf(shape: Shape, usage: Usage): Property[] {
    const { use, naming } = usage;
    const isSent = use === 'input' || use === 'patch';
    const [initial, again] = [initialValuesOf(shape), initialValuesOf(shape)];
    return [...shape.fields.values()].flatMap((field) => {
      const { name } = field;
      const { isHidden, decorated, compiled } = ownPropertyOf(shape.type, name);
      if (isHidden || (isSent ? !field.bound : itemTypeOf(field.type).kind === 'file')) return [];
      const mapped = shape.type && this.mapped(shape.type, name);
      const facts = factsOf(use, shape, field, initial[name], mapped);
      const inner = { ...usage, holder: { shape, field: name } };
      const ofClass = (type: Class): Schema => this.ofClass(type, inner);
      // The compiler knows a result's optional and nullable fields; binding goes by the rules.
      const isCompiled = use === 'result' && !mapped?.held && 'required' in compiled;
      const fallback: Options = isCompiled ? { nullable: false, ...compiled } : {};
      const { required = facts.required, nullable = facts.nullable } = {
        ...fallback,
        ...decorated,
      };

      const isOpen = itemTypeOf(facts.type).kind === 'unknown';
      let schema =
        statedSchema(decorated, ofClass) ??
        (isOpen || compiled.enum ? statedSchema(compiled, ofClass) : undefined) ??
        this.ofField(facts.type, field, inner);
      // Rules are not applied to results, so only an input is held to them.
      if (isSent) schema = limited(schema, field);
      if (mapped?.maxLength && facts.type.kind === 'text' && use !== 'defaults') {
        schema = tightened(schema, { maxLength: mapped.maxLength });
      }
      const notes = [compiled.description ?? field.display.hint, uploadNote(field)];
      schema = extended(schema, {
        description: notes.filter(Boolean).join(' ') || undefined,
        example: compiled.example,
        deprecated: compiled.deprecated,
        default: use === 'input' ? statedDefault(initial[name], again[name]) : undefined,
      });
      return {
        field,
        name: (decorated.name as string | undefined) ?? naming?.(name) ?? name,
        schema: withOwnKeywords(schema, decorated),
        nullable: Boolean(nullable),
        required: use === 'patch' || use === 'defaults' ? facts.required : Boolean(required),
      };
    });
  }

  private ofField(type: ValueType, field: Field, usage: Usage): Schema {
    const isObject = type.kind === 'json' && findRule(field, 'isObject', 'isNotEmptyObject');
    return isObject ? { type: 'object', additionalProperties: true } : this.ofValue(type, usage);
  }

  private ofValue(type: ValueType, usage: Usage): Schema {
    switch (type.kind) {
      case 'number':
        return { type: type.integer ? 'integer' : 'number' };
      case 'enum':
        return enumOf(type.members.map(({ value }) => value));
      case 'list': {
        // A patch replaces a list as a whole.
        const use = usage.use === 'patch' ? 'input' : usage.use;
        return { type: 'array', items: this.ofValue(type.item, { ...usage, use }) };
      }
      case 'dictionary': {
        const item = this.ofValue(type.item, usage);
        return {
          type: 'object',
          additionalProperties: usage.use === 'patch' ? orNull(item) : item,
        };
      }
      case 'object': {
        const { shape } = type;
        if (this.codec.isSingle(type)) return { type: 'string' };
        const isAnswered = usage.use === 'result' || usage.use === 'defaults';
        if (isAnswered && shape.type && 'toJSON' in shape.type.prototype) return {};
        if (shape.fields.size === 0) return { type: 'object', additionalProperties: true };
        return this.ofShape(shape, usage);
      }
      default:
        return { ...SINGLE[type.kind] };
    }
  }
}
