import { isRecord, SetupError } from '../../common/index.js';
import type { Dialect } from '../dialects/dialect.js';
import type { Link } from '../schema/link.js';
import type { Table } from '../schema/table.js';
import { Comparison, isIncomplete, isOperator } from './comparison.js';
import { across, ALWAYS, combine, type Condition, negate } from './condition.js';

/** Turns TypeORM's criteria into a condition, and collects its parameters. */
export class WhereParser {
  constructor(
    private readonly dialect: Dialect,
    private readonly parameters: unknown[],
    /** Criteria with no value are left out, rather than being a mistake. */
    private readonly isOptional: boolean,
  ) {}

  /** Undefined if nothing is left to test. */
  parse(table: Table, criteria: unknown, prefix = ''): Condition | undefined {
    if (Array.isArray(criteria)) {
      const options = criteria.flatMap(
        (option) => this.parse(table, option, prefix) ?? (this.isOptional ? [] : ALWAYS),
      );
      return options.length === 0 && this.isOptional ? undefined : combine('OR', options);
    }
    if (!isRecord(criteria)) {
      if (criteria == null && this.isOptional) return undefined;
      throw new TypeError(`where() needs criteria for ${table.name}, but got ${String(criteria)}.`);
    }
    const conditions: Condition[] = [];
    for (const name of Object.keys(criteria)) {
      const condition = this.member(table, prefix + name, criteria[name]);
      if (condition) conditions.push(condition);
    }
    return conditions.length > 0 ? combine('AND', conditions) : undefined;
  }

  private member(table: Table, path: string, value: unknown): Condition | undefined {
    const { links, column, prefix } = table.route(path);
    if (isIncomplete(value, this.isOptional ? isAbsent : isUndefined)) {
      if (this.isOptional) return undefined;
      throw new TypeError(
        `where() got undefined for ${table.name}.${path}. ` +
          'Pass null to find rows with no value, or use filter() for optional criteria.',
      );
    }
    if (column) {
      return across(links, new Comparison(column, this.dialect, this.parameters).with(value));
    }
    const link = links.at(-1);
    if (prefix || !link) {
      const inner = this.parse(link?.target ?? table, value, prefix);
      return inner && across(links, inner);
    }
    const condition = this.relation(link, value);
    return condition && across(links.slice(0, -1), condition);
  }

  private relation(link: Link, value: unknown): Condition | undefined {
    const { table, target, property } = link;
    const keys = (link.kind === 'parent' ? link.far : target.keys).map((key) => key.property!);
    const byKey = (read: (key: (typeof keys)[number]) => unknown): Condition | undefined =>
      this.parse(
        table,
        Object.fromEntries(keys.map((k) => [`${property.path}.${k.path}`, read(k)])),
      );
    if (link.isMany && isOperator(value) && value.value == null) {
      if (value.type === 'isNull') return negate(across([link], ALWAYS));
      if (value.type === 'not') return across([link], ALWAYS);
    }
    if (value === null && link.isMany) return negate(across([link], ALWAYS));
    if (typeof value !== 'object' || value === null || isOperator(value)) {
      if (keys.length === 1 || value === null) return byKey(() => value);
      throw new SetupError(`${target.name} has a composite key. Name its parts in where().`);
    }
    const { target: type } = target.metadata;
    if (typeof type === 'function' && value instanceof type) return byKey((key) => key.get(value));
    const names = Object.keys(value);
    if (link.kind === 'parent' && names.length === 1 && names[0] === keys[0].path) {
      return this.member(table, `${property.path}.${names[0]}`, keys[0].get(value));
    }
    const inner = this.parse(target, value);
    return inner && across([link], inner);
  }
}

function isAbsent(value: unknown): boolean {
  return value == null;
}

function isUndefined(value: unknown): boolean {
  return value === undefined;
}
