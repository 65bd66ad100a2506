import { didYouMean, SetupError } from '../../common/index.js';
import { labelFor } from '../../fields/index.js';
import { type MessageKey, ValidationException } from '../../mediator/index.js';
import type { Table } from '../schema/table.js';
import type { Store } from '../store.js';
import type { BuilderSource } from './builder-source.js';
import { combine, type Condition, NEVER } from './condition.js';
import { type Expression, expressionAt, type Ordering, orderTerms } from './expressions.js';
import type { Page, PageRequest } from './page.js';
import { Pending, type Projection } from './projection.js';
import { matching, matchingAt, MAX_SEARCH_LENGTH, searchPattern } from './search.js';
import { Select, selectList, Statement } from './select.js';
import { WhereParser } from './where.js';

const DEFAULT_PAGE_SIZE = 20;

interface State {
  readonly table: Table;
  readonly builder?: BuilderSource;
  readonly conditions: readonly Condition[];
  readonly parameters: readonly unknown[];
  readonly orderings: readonly Ordering[];
  readonly projection?: Projection;
  /** Equal for selections that give the same SQL. */
  readonly key: string;
}

/** Which rows to read, and in what order. It never changes; each step makes a new one. */
export class Selection {
  private constructor(
    private readonly store: Store,
    private readonly state: State,
  ) {}

  static of(store: Store, table: Table, builder?: BuilderSource): Selection {
    const key = `${table.id}${builder?.sql ?? ''}`;
    const parameters = builder?.parameters ?? [];
    return new Selection(store, { table, builder, conditions: [], parameters, orderings: [], key });
  }

  get table(): Table {
    return this.state.table;
  }

  where(criteria: unknown, isOptional: boolean): Selection {
    const parameters = [...this.state.parameters];
    const parser = new WhereParser(this.store.dialect, parameters, isOptional);
    const condition = parser.parse(this.table, criteria);
    return condition ? this.and(condition, parameters) : this;
  }

  search(given: string | null | undefined, fields: readonly string[]): Selection {
    const { table, projection, parameters } = this.state;
    const conditions = fields.map((field) =>
      projection ? matching(`@${field}`, this.expression(field)) : matchingAt(table, field),
    );
    const text = given?.trim();
    if (!text) return this;
    if (text.length > MAX_SEARCH_LENGTH)
      throw this.invalid('search', 'maxLength', MAX_SEARCH_LENGTH);
    if (text.includes('\0')) return this.and(NEVER, parameters);
    const pattern = searchPattern(text, this.store.dialect);
    return this.and(combine('OR', conditions), [...parameters, ...fields.map(() => pattern)]);
  }

  /** Takes fields, or a client's text and the keys that it may name. */
  orderBy(given: readonly unknown[]): Selection {
    const [text, allowed] = given;
    const fields =
      typeof allowed === 'object'
        ? this.allowedFields(text as string, allowed as Record<string, string | string[]>)
        : (given as string[]);
    const { key, orderings, projection } = this.state;
    const added = fields.map((field) => ({
      expression: this.expression(field.replace(/^-/, '')),
      descending: field.startsWith('-'),
    }));
    return this.with({
      orderings: [...orderings, ...added],
      key: `${key}|${projection ? '@' : '^'}${fields.join()}`,
    });
  }

  project(projection: Projection): Selection {
    return this.with({ projection, key: `${this.state.key}|>${projection.id}` });
  }

  async count(): Promise<number> {
    const sql = this.store.cached(`#${this.state.key}`, () =>
      this.select().toSql('COUNT(*) AS c0'),
    );
    return Number((await this.store.read(sql, this.state.parameters))[0].c0);
  }

  async exists(): Promise<boolean> {
    const sql = this.store.cached(
      `E${this.state.key}`,
      () => `${this.select().toSql('1')} LIMIT 1`,
    );
    return (await this.store.read(sql, this.state.parameters)).length > 0;
  }

  async single(): Promise<object | null> {
    const results = await this.list('two');
    if (results.length < 2) return results[0] ?? null;
    throw new Error(`singleOrNull() found more than one ${this.table.name}. Narrow its where().`);
  }

  async page(request: PageRequest): Promise<Page<object>> {
    const page = this.positive('page', request.page ?? 1);
    const pageSize = this.positive('pageSize', request.pageSize ?? DEFAULT_PAGE_SIZE);
    const total = await this.count();
    const offset = (page - 1) * pageSize;
    const limit = Math.min(pageSize, Number.MAX_SAFE_INTEGER);
    const items = offset < total ? await this.list('range', limit, offset) : [];
    return { items, page, pageSize, total, pageCount: Math.ceil(total / pageSize) };
  }

  async list(extent: 'all' | 'two' | 'range', ...range: number[]): Promise<object[]> {
    const { store, state } = this;
    const { selected, build } = state.projection!;
    const locks = store.locksReads && state.table.metadata.tableType !== 'view';
    const sql = store.cached(`${extent}${locks}${state.key}`, () => {
      const select = this.select();
      const { root, statement } = select;
      const order = extent === 'two' ? [] : orderTerms(root, state.orderings);
      if (state.builder && state.orderings.length === 0) order.unshift('b.n');
      let text = select.toSql(selectList(selected.sql(root)), order);
      if (extent === 'two') text += ' LIMIT 2';
      if (extent === 'range')
        text += ` LIMIT ${statement.placeholder()} OFFSET ${statement.placeholder()}`;
      return locks ? text + store.dialect.lock(root.alias) : text;
    });
    const rows = await store.read(sql, [...state.parameters, ...range]);
    const pending = new Pending();
    const results = rows.map((row) => build(row, pending));
    if (!pending.isEmpty) await pending.finish();
    return results;
  }

  private select(): Select {
    const { table, builder, conditions } = this.state;
    const statement = new Statement(this.store.dialect, builder?.parameters.length);
    // A query builder has already chosen whether to show deleted rows.
    const select = new Select(table, statement, builder !== undefined);
    if (builder) {
      const on = table.keys.map((key, index) => `b.k${index} = ${select.root.column(key)}`);
      select.joins.push(` JOIN (${builder.sql}) b ON ${on.join(' AND ')}`);
    }
    for (const condition of conditions) select.conditions.push(condition.sql(select.root));
    return select;
  }

  private expression(path: string): Expression {
    const { projection, table } = this.state;
    if (!projection) return expressionAt(table, path);
    const expression = projection.members.get(path);
    if (expression) return expression;
    throw new SetupError(
      `${projection.target.name} has no single value "${path}" that SQL computes.` +
        `${didYouMean(path, projection.members.keys())} To use a column, name it before projectTo().`,
    );
  }

  private allowedFields(
    text: string | undefined,
    allowed: Record<string, string | string[]>,
  ): string[] {
    if (!text) return [];
    const key = text.replace(/^-/, '');
    if (!Object.hasOwn(allowed, key)) throw this.invalid('sort', 'isIn', Object.keys(allowed));
    const fields = [allowed[key]].flat();
    return key === text ? fields : fields.map((field) => `-${field}`.replace(/^--/, ''));
  }

  private positive(field: string, value: number): number {
    if (!Number.isInteger(value)) throw this.invalid(field, 'isInt');
    if (value < 1) throw this.invalid(field, 'min', 1);
    return value;
  }

  private invalid(field: string, key: MessageKey, ...limits: unknown[]): ValidationException {
    const message = this.store.messages.text(key, labelFor(field), ...limits);
    return new ValidationException({ [field]: [message] });
  }

  private and(condition: Condition, parameters: readonly unknown[]): Selection {
    const { conditions, key } = this.state;
    return this.with({
      conditions: [...conditions, condition],
      parameters,
      key: `${key}|${condition.key}`,
    });
  }

  private with(changes: Partial<State>): Selection {
    return new Selection(this.store, { ...this.state, ...changes });
  }
}
