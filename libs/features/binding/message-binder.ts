import { BadRequestException } from '@nestjs/common';
import { isRecord } from '../../common/index.js';
import { type Field, memberPath, type Shape } from '../../fields/index.js';
import { lookOf, MARKS, memberOf, Refusal } from '../../forms/index.js';
import { Errors } from '../../mediator/index.js';
import {
  adopt,
  AS_GIVEN,
  KEEP,
  type Source,
  whenAbsentFromForm,
  whenBlank,
  whenNull,
} from './absent-values.js';
import { Allowance } from './allowance.js';
import { measureJson } from './json-text.js';
import { type BindingContext, type Place, ValueReader } from './value-reader.js';

/** One source of input. Where several have a field, the first wins. */
export interface Layer {
  readonly source: Source;
  readonly input: unknown;
}

/** Builds one message from one request. Only declared fields are ever read from the input. */
export class MessageBinder {
  readonly errors = new Errors();
  private readonly values: ValueReader;

  constructor(
    private readonly context: BindingContext,
    private readonly allowance = new Allowance(context.limits.values, 'values'),
  ) {
    this.values = new ValueReader(
      context,
      this.errors,
      allowance,
      (shape, layer, path, depth, base) => this.bind(shape, [layer], base, path, depth),
    );
  }

  /** By an item's path, the index that it was posted with, where the two differ. */
  get postedIndexes(): ReadonlyMap<string, number> {
    return this.values.postedIndexes;
  }

  /** With a `base`, the input is a merge patch onto it. */
  bind(shape: Shape, layers: readonly Layer[], base?: unknown, parent = '', depth = 0): object {
    const { codec, naming } = this.context;
    this.allowance.spend(shape.fields.size, parent);
    const target = shape.create();
    const form = base == null ? layers.find(({ source }) => source === 'form') : undefined;
    for (const field of shape.fields.values()) {
      if (!field.bound) continue;
      const name = naming ? naming(field.name) : field.name;
      const layer = layers.find(({ input }) => memberOf(input, name) !== undefined);
      const before = isRecord(base) ? base[field.name] : undefined;
      const path = memberPath(parent, field.name);
      let value: unknown = KEEP;
      if (layer) {
        const place = { field, path, depth, source: layer.source, base: before };
        value = this.bindField(memberOf(layer.input, name), place, layer.input as object);
      } else if (form) {
        value = whenAbsentFromForm(field);
      } else if (before !== undefined) {
        value = adopt(before, field.type, codec);
      }
      if (form && !this.errors.has(path)) value = this.restore(value, field, form.input, depth);
      if (value !== KEEP) target[field.name] = value;
    }
    return target;
  }

  private bindField(given: unknown, place: Place, whole: object): unknown {
    const { field, source } = place;
    const { type, transform } = field;
    if (given === null) return whenNull(field);
    const { codec } = this.context;
    const only =
      source !== 'json' && codec.isSingle(type) && !transform ? oneOf(given, field) : given;
    if (only instanceof Refusal) return this.values.refuse(only, place);
    if (typeof only === 'string' && only.trim() === '' && type.kind !== 'list') {
      const value = whenBlank(field, source);
      if (value !== AS_GIVEN) return value;
    }
    const { refusals } = this.values;
    const value = transform
      ? this.transformed(only, place, whole)
      : this.values.read(only, type, place);
    const isUntouched =
      type.kind === 'object' &&
      source === 'form' &&
      field.optional &&
      value !== undefined &&
      !codec.isSingle(type) &&
      this.values.refusals === refusals &&
      lookOf(value, field, codec) === '';
    return isUntouched ? whenNull(field) : value;
  }

  private transformed(given: unknown, place: Place, whole: object): unknown {
    const { type, transform } = place.field;
    const isSingle = this.context.codec.isSingle(type);
    // Text for a list, such as `1,2`, is for the transform to take apart.
    const isBound = transform!.afterType && !isSingle && typeof given === 'object';
    const isTyped = isBound || (transform!.afterType && isSingle);
    const { refusals } = this.values;
    const input = isTyped ? this.values.read(given, type, place) : given;
    if (this.errors.has(place.path)) return undefined;
    if (isBound && this.values.refusals > refusals) return input;
    let output: unknown;
    try {
      output = transform!.apply(input, whole);
    } catch {
      // Transforms are written for good input, such as `value.trim()` is for text.
      return this.values.refuse(new Refusal('invalid'), place);
    }
    // Binding objects again would run their own transforms twice.
    return output == null || isBound ? output : this.values.read(output, type, place);
  }

  /** Gives back a value that the form could not hold, if the user left its input alone. */
  private restore(value: unknown, field: Field, form: unknown, depth: number): unknown {
    const text = memberOf(memberOf(form, MARKS.was), field.name);
    if (typeof text !== 'string') return value;
    const { codec } = this.context;
    // The mark is client input like the rest, so it is bound and checked like the rest.
    const binder = new MessageBinder({ ...this.context, naming: undefined }, this.allowance);
    this.allowance.spend(measureJson(text).values);
    let original: unknown;
    try {
      const input: unknown = JSON.parse(text);
      const place: Place = { field, path: field.name, depth, source: 'json' };
      original = input === null ? null : binder.values.read(input, field.type, place);
    } catch (error) {
      if (error instanceof BadRequestException) throw error;
      return value;
    }
    if (!binder.errors.isEmpty) return value;
    const posted = lookOf(value === KEEP ? undefined : value, field, codec);
    return lookOf(original, field, codec) === posted ? original : value;
  }
}

/** A name may come twice: a hidden `false` before a checkbox, or the same value again. */
function oneOf(given: unknown, { type }: Field): unknown {
  if (!Array.isArray(given)) return given;
  const values = [...new Set<unknown>(given)];
  if (values.length === 1) return values[0];
  if (type.kind !== 'boolean') return new Refusal('manyValues');
  const ticked = values.filter((value) => !/^(false|0|off|no|)$/i.test(String(value)));
  return ticked.length > 1 ? new Refusal('manyValues') : (ticked[0] ?? 'false');
}
