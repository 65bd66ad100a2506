import {
  entriesOf,
  type Field,
  findRule,
  itemPath,
  type Shape,
  type ValueType,
} from '../../fields/index.js';
import {
  decodeKey,
  isIndex,
  isStorable,
  isTree,
  itemsOf,
  Refusal,
  type ValueCodec,
} from '../../forms/index.js';
import type { ErrorMessages, Errors, MessageKey } from '../../mediator/index.js';
import type { Limits } from '../options.js';
import { adopt, collectionOf, type Source } from './absent-values.js';
import type { Allowance } from './allowance.js';
import { freeJson, mergePatch } from './free-json.js';
import { measureJson } from './json-text.js';
import type { Layer } from './message-binder.js';
import type { Naming } from './naming.js';

export interface BindingContext {
  readonly codec: ValueCodec;
  readonly messages: ErrorMessages;
  readonly limits: Limits;
  readonly naming?: Naming;
}

/** Where an input goes. */
export interface Place {
  readonly field: Field;
  readonly path: string;
  readonly depth: number;
  readonly source: Source;
  /** What is there now, if the input is a patch. */
  readonly base?: unknown;
}

type BindObject = (
  shape: Shape,
  layer: Layer,
  path: string,
  depth: number,
  base: unknown,
) => object;
type ListType = Extract<ValueType, { kind: 'list' }>;
type DictionaryType = Extract<ValueType, { kind: 'dictionary' }>;

const TYPE_RULES =
  /^is(String|Number|Int|Boolean|Enum|In|Date|DateString|DateOnly|TimeOnly|Money)$/;

/** Converts one input to its type. What it cannot convert becomes an error, and undefined. */
export class ValueReader {
  readonly postedIndexes = new Map<string, number>();
  /** How many inputs have been refused so far. */
  refusals = 0;
  private filledGaps = 0;

  constructor(
    private readonly context: BindingContext,
    private readonly errors: Errors,
    private readonly allowance: Allowance,
    private readonly bindObject: BindObject,
  ) {}

  read(input: unknown, type: ValueType, place: Place): unknown {
    const { codec, limits } = this.context;
    if (type.kind === 'json') return this.orRefuse(this.readJson(input, type, place), place);
    if (codec.isSingle(type)) {
      const isTrimmed =
        place.source !== 'json' && findRule(place.field, 'isEmail', 'isUrl', 'isUuid');
      const text = isTrimmed && typeof input === 'string' ? input.trim() : input;
      return this.orRefuse(codec.parse(text, type, place.source !== 'json'), place);
    }
    if (place.depth >= limits.depth) return this.refuse(new Refusal('tooDeep'), place);
    if (type.kind === 'list') return this.readList(input, type, place);
    if (!isTree(input)) return this.refuse(new Refusal('isObject'), place);
    if (type.kind === 'dictionary') return this.readDictionary(input, type, place);
    const { source, path, depth, base } = place;
    return (
      type.kind === 'object' &&
      this.bindObject(type.shape, { source, input }, path, depth + 1, base)
    );
  }

  refuse({ key, args }: Refusal, { field, path }: Place): undefined {
    const rule = field.rules.find(({ name }) => TYPE_RULES.test(name) && TYPE_RULES.test(key));
    const own =
      key === ''
        ? String(args[0])
        : rule?.check?.ownMessage(undefined, {}, field.label, this.context.messages.translate);
    this.refusals++;
    this.errors.add(
      path,
      own ?? this.context.messages.text(key as MessageKey, field.label, ...args),
    );
    return undefined;
  }

  private orRefuse(value: unknown, place: Place): unknown {
    return value instanceof Refusal ? this.refuse(value, place) : value;
  }

  private readJson(
    input: unknown,
    type: ValueType,
    { source, depth, base, field }: Place,
  ): unknown {
    let parsed = input;
    const isText = source !== 'json' && typeof input === 'string';
    if (isText) this.allowance.spend(measureJson(input).values);
    try {
      if (isText) parsed = JSON.parse(input);
    } catch {
      if (type === field.type && findRule(field, 'isObject')) return new Refusal('isObject');
    }
    const value = freeJson(parsed, this.context.limits.depth - depth);
    return base === undefined ? value : mergePatch(base, value);
  }

  private readList(input: unknown, type: ListType, place: Place): unknown {
    const { listLength } = this.context.limits;
    const isTyped = place.source !== 'json';
    const isIndexed = isTyped && isTree(input);
    // In `rows[][name]`, nothing says where one row ends.
    const isList = isIndexed
      ? Object.keys(input).every((key) => isIndex(key) || (key === '' && !isTree(input[key])))
      : !isTree(input);
    if (!isList) return this.refuse(new Refusal('isArray'), place);

    const given = Array.isArray(input)
      ? input.map((item) => [undefined, item] as const)
      : itemsOf(input);
    // An empty value with no index only says that the list was on the form.
    const items = isTyped
      ? given.filter(([index, item]) => index !== undefined || item !== '')
      : given;
    if (items.length > listLength || items.some(([index = 0]) => index >= listLength)) {
      return this.refuse(new Refusal('arrayMaxSize', listLength), place);
    }
    this.allowance.spend(items.length, place.path);
    const values: unknown[] = [];
    for (const [posted, item] of items) {
      // An unticked box leaves a gap, and the ticks after it must stay with their rows.
      while (type.item.kind === 'boolean' && values.length < (posted ?? 0)) {
        if (++this.filledGaps > this.context.limits.fields) {
          return this.refuse(new Refusal('arrayMaxSize', listLength), place);
        }
        this.allowance.spend(1, place.path);
        values.push(false);
      }
      const path = itemPath(place.path, values.length);
      if (posted !== undefined && posted !== values.length) this.postedIndexes.set(path, posted);
      values.push(this.readItem(item, type.item, { ...place, path, base: undefined }));
    }
    return type.isSet ? new Set(values) : values;
  }

  private readDictionary(input: object, type: DictionaryType, place: Place): unknown {
    const { base, source } = place;
    const { codec, limits } = this.context;
    const given = Object.entries(input);
    if (given.length > limits.listLength) {
      return this.refuse(new Refusal('arrayMaxSize', limits.listLength), place);
    }
    this.allowance.spend(given.length, place.path);
    const entries = new Map(entriesOf(adopt(base, type, codec)));
    for (const [written, item] of given) {
      const key = source === 'json' ? written : decodeKey(written);
      if (key === '__proto__') continue;
      if (!isStorable(key)) return this.refuse(new Refusal('badCharacter'), place);
      const at = { ...place, path: itemPath(place.path, key), base: entries.get(key) };
      const isCleared = item === '' && source !== 'json' && type.item.kind !== 'text';
      if (isCleared || (item === null && base !== undefined)) entries.delete(key);
      else entries.set(key, this.readItem(item, type.item, at));
    }
    return collectionOf(type, [...entries]);
  }

  private readItem(input: unknown, type: ValueType, at: Place): unknown {
    const place = { ...at, depth: at.depth + 1 };
    const isBlank = input === null || (input === '' && type.kind !== 'text');
    if (isBlank && type.kind !== 'json') return this.refuse(new Refusal('required'), place);
    const isBox = type.kind === 'boolean' && place.source !== 'json' && Array.isArray(input);
    return this.read(isBox ? input.at(-1) : input, type, place);
  }
}
