import { Injectable } from '@nestjs/common';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type Class, isRecord } from '../common/index.js';
import {
  entriesOf,
  type Field,
  fieldAt,
  itemPath,
  memberPath,
  type Rule,
  schemaOf,
  type Shape,
  shapeOf,
  valueAt,
  type ValueType,
} from '../fields/index.js';
import { ErrorMessages } from './error-messages.js';
import type { Errors } from './errors.js';
import { describeFailures } from './rule-failures.js';

interface Run {
  readonly errors: Errors;
  readonly pending: Promise<void>[];
  /** Objects being checked, so that a cycle ends. */
  readonly open: object[];
}

/** Applies a message's decorators, or its schema. */
@Injectable()
export class RuleChecker {
  private readonly schemas = new Map<Class, StandardSchemaV1 | undefined>();

  constructor(private readonly messages: ErrorMessages) {}

  /** Adds what is wrong to `errors`, passing over fields that already have an error. */
  check(message: object, errors: Errors): Promise<unknown> | undefined {
    const type = message.constructor as Class;
    if (!this.schemas.has(type)) this.schemas.set(type, schemaOf(type));
    const schema = this.schemas.get(type);
    const run: Run = { errors, pending: [], open: [] };
    this.checkObject(message, shapeOf(type), '', run);
    if (schema) run.pending.push(this.checkSchema(message, schema, errors));
    return run.pending.length > 0 ? Promise.all(run.pending) : undefined;
  }

  private checkObject(owner: object, shape: Shape, parent: string, run: Run): void {
    if (run.open.includes(owner)) return;
    run.open.push(owner);
    for (const field of shape.fields.values()) {
      const value = (owner as Record<string, unknown>)[field.name];
      const path = memberPath(parent, field.name);
      if (run.errors.has(path) || !field.conditions.every((holds) => holds(owner, value))) continue;
      this.checkField(field, value, owner, path, run);
    }
    run.open.pop();
  }

  private checkField(field: Field, value: unknown, owner: object, path: string, run: Run): void {
    const { type, rules } = field;
    const hasItems = isCollection(value, type);
    const own = hasItems ? rules.filter((rule) => !rule.each) : rules;
    this.checkRules(own, field, value, owner, path, run);
    if (hasItems && own.length < rules.length) {
      const each = rules.filter((rule) => rule.each);
      for (const [key, item] of entriesOf(value)) {
        this.checkRules(each, field, item, owner, itemPath(path, key), run);
      }
    }
    if (shapeIsChecked(type) && (value != null || !field.optional) && !run.errors.has(path)) {
      this.checkNested(type, field, value, path, run);
    }
  }

  private checkNested(type: ValueType, field: Field, value: unknown, path: string, run: Run): void {
    if (run.errors.has(path)) return;
    if (value == null) {
      run.errors.add(path, this.messages.text('required', field.label));
    } else if (type.kind === 'list' || type.kind === 'dictionary') {
      for (const [key, item] of entriesOf(value)) {
        this.checkNested(type.item, field, item, itemPath(path, key), run);
      }
    } else if (type.kind === 'object') {
      if (isRecord(value)) this.checkObject(value, actualShape(value, type.shape), path, run);
      else run.errors.add(path, this.messages.text('isObject', field.label));
    }
  }

  private checkRules(
    rules: readonly Rule[],
    field: Field,
    value: unknown,
    owner: object,
    path: string,
    { errors, pending }: Run,
  ): void {
    if (errors.has(path)) return;
    let results: (boolean | Promise<boolean>)[] | undefined;
    for (let index = 0; index < rules.length; index++) {
      const result = passes(rules[index], value, owner);
      if (result !== true) (results ??= rules.map(() => true))[index] = result;
    }
    if (!results) return;
    const report = (passed: unknown[]): void => {
      const failed = rules.filter((_, index) => !passed[index]);
      for (const text of describeFailures(failed, field, value, owner, this.messages)) {
        errors.add(path, text);
      }
    };
    if (results.some((result) => typeof result === 'object')) {
      pending.push(Promise.all(results).then(report));
    } else {
      report(results);
    }
  }

  private async checkSchema(
    message: object,
    schema: StandardSchemaV1,
    errors: Errors,
  ): Promise<void> {
    const shape = shapeOf(message.constructor as Class);
    const given = Object.entries(message).filter(([, value]) => value !== undefined);
    const result = await schema['~standard'].validate(Object.fromEntries(given));
    if (!result.issues) return void Object.assign(message, result.value);
    const earlier = new Set(Object.keys(errors.toJSON()));
    for (const issue of result.issues) {
      const keys = (issue.path ?? []).map((step) => String(isRecord(step) ? step.key : step));
      const written = keys.reduce(itemPath, '');
      const found = fieldAt(shape, written);
      const path = found?.path ?? keys.join('.');
      if (earlier.has(path)) continue;
      const isMissing = found && !found.field.optional && (valueAt(message, written) ?? '') === '';
      errors.add(
        path,
        isMissing ? this.messages.text('required', found.field.label) : issue.message,
      );
    }
  }
}

function passes({ check }: Rule, value: unknown, owner: object): boolean | Promise<boolean> {
  if (!check) return true;
  if (check.isCustom) return check.passes(value, owner);
  try {
    return check.passes(value, owner);
  } catch {
    return false; // Some stock rules throw on odd input, as maxDecimalPlaces does on 1e-7.
  }
}

function isCollection(value: unknown, type: ValueType): boolean {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) return true;
  return type.kind === 'dictionary' && isRecord(value);
}

/** A schema checks its own objects. */
function shapeIsChecked(type: ValueType): boolean {
  if (type.kind === 'list' || type.kind === 'dictionary') return shapeIsChecked(type.item);
  return type.kind === 'object' && type.shape.type !== undefined;
}

/** A subclass has its own rules; a plain object is held to those of the declared class. */
function actualShape(value: object, declared: Shape): Shape {
  const { type } = declared;
  return type && value instanceof type ? shapeOf(value.constructor as Class) : declared;
}
