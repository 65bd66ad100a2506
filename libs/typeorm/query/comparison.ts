import { type FindOperator, InstanceChecker } from 'typeorm';
import { SetupError } from '../../common/index.js';
import type { Dialect } from '../dialects/dialect.js';
import type { Column } from '../schema/column.js';
import { isNumberLike, UNFIT } from '../schema/parsers.js';
import { isNumeric } from '../schema/value-kind.js';
import { combine, type Condition, negate, NEVER } from './condition.js';

type Operator = FindOperator<unknown>;
type Render = (column: string, placeholder: () => string) => string;

const SIGNS: Record<string, string> = {
  equal: '=',
  lessThan: '<',
  lessThanOrEqual: '<=',
  moreThan: '>',
  moreThanOrEqual: '>=',
  arrayContains: '@>',
  arrayContainedBy: '<@',
  arrayOverlap: '&&',
  jsonContains: '@>',
};

export function isOperator(value: unknown): value is Operator {
  return InstanceChecker.isFindOperator(value);
}

/** Turns a value or a find operator into a condition on one column. */
export class Comparison {
  constructor(
    private readonly column: Column,
    private readonly dialect: Dialect,
    private readonly parameters: unknown[],
  ) {}

  with(given: unknown): Condition {
    if (given === null) return this.leaf('null', (column) => `${column} IS NULL`);
    if (!isOperator(given)) return this.compare('=', given);
    const { type, value } = given;
    switch (type) {
      case 'isNull':
        return this.with(null);
      case 'not':
        return negate(this.with(given.child ?? value));
      case 'and':
      case 'or': {
        const parts = (value as unknown[]).map((part) => this.with(part));
        return combine(type === 'and' ? 'AND' : 'OR', parts);
      }
      case 'between': {
        const [from, to] = value as unknown[];
        return combine('AND', [this.compare('>=', from), this.compare('<=', to)]);
      }
      case 'in':
      case 'any':
        return this.oneOf([...(value as unknown[])]);
      case 'like':
      case 'ilike':
        return this.like(String(value), type === 'ilike');
      case 'raw':
        return this.raw(given);
      default:
        if (type === 'equal' && value === null) return this.with(null);
        if (SIGNS[type]) return this.compare(SIGNS[type], value);
        throw new SetupError(`where() does not know the operator "${type}". Use a query builder.`);
    }
  }

  private compare(sign: string, value: unknown): Condition {
    const { column, dialect } = this;
    const parameter = column.toParameter(value);
    if (parameter === UNFIT) {
      // No whole number equals 2.5 or 1e30, but many are less.
      const bound = column.transform(value);
      if (sign === '=' || !isNumeric(column.kind) || !isNumberLike(bound)) return NEVER;
      const render: Render = (sql, next) => `${sql} ${sign} ${dialect.anyNumber(next())}`;
      return this.leaf(`${sign}n`, render, Number(bound));
    }
    const [least, greatest] = dialect.spellings?.(parameter, column.kind) ?? [parameter];
    if (greatest !== undefined && sign === '=') {
      const render: Render = (sql, next) => `${sql} BETWEEN ${next()} AND ${next()}`;
      return this.leaf('~', render, least, greatest);
    }
    const bound = sign === '>' || sign === '<=' ? (greatest ?? least) : least;
    return this.leaf(sign, (sql, next) => `${sql} ${sign} ${next()}`, bound);
  }

  private oneOf(values: unknown[]): Condition {
    const { column, dialect } = this;
    const fitting = values
      .filter((value) => value !== null)
      .map((value) => column.toParameter(value))
      .filter((parameter) => parameter !== UNFIT);
    const render: Render = (sql, next) => dialect.isIn(sql, next(), column.kind);
    const listed = fitting.length > 0 ? this.leaf('in', render, dialect.list(fitting)) : NEVER;
    return values.includes(null) ? combine('OR', [listed, this.with(null)]) : listed;
  }

  private like(pattern: string, ignoresCase: boolean): Condition {
    if (pattern.includes('\0')) return NEVER;
    const fold = (sql: string): string => (ignoresCase ? `LOWER(${sql})` : sql);
    const render: Render = (sql, next) =>
      `${fold(this.dialect.text(sql, this.column.kind))} LIKE ${fold(next())}`;
    return this.leaf(ignoresCase ? 'ilike' : 'like', render, pattern);
  }

  private raw({ getSql, value, objectLiteralParameters: named = {} }: Operator): Condition {
    const values: unknown[] = [];
    // Control characters hold the places of the column and of the parameters.
    const text = (getSql?.('\x01') ?? `\x01 = ${String(value)}`).replace(
      /(?<!:):(\.\.\.)?(\w+)/g,
      (whole, spread: string | undefined, name: string) => {
        if (!Object.hasOwn(named, name)) return whole;
        const items = spread ? (named[name] as unknown[]) : [named[name] as unknown];
        values.push(...items);
        return items.map(() => '\x02').join(', ');
      },
    );
    const render: Render = (sql, next) =>
      `(${text.replaceAll('\x01', () => sql).replaceAll('\x02', next)})`;
    return this.leaf(JSON.stringify(text), render, ...values);
  }

  private leaf(name: string, render: Render, ...parameters: unknown[]): Condition {
    const { column } = this;
    this.parameters.push(...parameters);
    return {
      key: `${column.index}${name}`,
      sql: (node) => render(node.column(column), () => node.select.statement.placeholder()),
    };
  }
}

/** Whether an operator lacks a value, as `MoreThan(undefined)` does. */
export function isIncomplete(given: unknown, lacks: (value: unknown) => boolean): boolean {
  if (!isOperator(given)) return lacks(given);
  const { type, value, child } = given;
  if (type === 'isNull' || type === 'raw') return false;
  if (type === 'not' && value === null) return false;
  if (!Array.isArray(value) || child) return isIncomplete(child ?? value, lacks);
  if (type === 'in' || type === 'any') return value.includes(undefined);
  return value.some((item) => isIncomplete(item, lacks));
}
