import { didYouMean, SetupError } from '../../common/index.js';
import { labelFor } from '../../fields/index.js';
import { andThen, type MessageKey, promiseOf, ValidationException } from '../../mediator/index.js';
import type { Values } from '../dialects/dialect.js';
import type { Table } from '../schema/table.js';
import type { Store } from '../store.js';
import type { BuilderSource } from './builder-source.js';
import { combine, type Condition, NEVER } from './condition.js';
import { type Expression, expressionAt, type Ordering, orderTerms } from './expressions.js';
import { Pending, type Projection } from './projection.js';
import { matching, matchingAt, MAX_SEARCH_LENGTH, searchPattern } from './search.js';
import { type Node, Select, selectList, Statement } from './select.js';
import { type Allowed, allowedFields } from './sort-keys.js';
import { WhereParser } from './where.js';

interface Clauses {
  /** Selected after the projection's values. */
  readonly added?: readonly string[];
  readonly order: readonly string[];
  readonly range?: string;
}

interface State {
  readonly table: Table;
  readonly builder?: BuilderSource;
  readonly conditions: readonly Condition[];
  readonly parameters: readonly unknown[];
  readonly orderings: readonly Ordering[];
  /** The fields of the orderings, as they were named. */
  readonly sortedBy: string;
  readonly projection?: Projection;
  /** Equal for selections that give the same SQL. */
  readonly key: string;
}

/** Which rows to read, and in what order. It never changes; each step makes a new one. */
export class Selection {
  private constructor(
    readonly store: Store,
    readonly state: State,
  ) {}

  static of(store: Store, table: Table, builder?: BuilderSource): Selection {
    const key = `${table.id}${builder?.sql ?? ''}`;
    const parameters = builder?.parameters ?? [];
    return new Selection(store, {
      table,
      builder,
      conditions: [],
      parameters,
      orderings: [],
      sortedBy: '',
      projection: undefined,
      key,
    });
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
        ? allowedFields(text as string, allowed as Allowed)
        : (given as string[]);
    if (!fields) throw this.invalid('sort', 'isIn', Object.keys(allowed as Allowed));
    const { key, orderings, sortedBy, projection } = this.state;
    const added = fields.map((field) => ({
      expression: this.expression(field.replace(/^-/, '')),
      descending: field.startsWith('-'),
    }));
    return this.with({
      orderings: [...orderings, ...added],
      sortedBy: `${sortedBy},${fields.join()}`,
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
    return Number((await this.store.read(sql, this.state.parameters))[0][0]);
  }

  async exists(): Promise<boolean> {
    const sql = this.store.cached(
      `E${this.state.key}`,
      () => `${this.select().toSql('1')} LIMIT 1`,
    );
    return (await this.store.read(sql, this.state.parameters)).length > 0;
  }

  single(): Promise<object | null> {
    const only = (rows: Values[]): object | null | Promise<object | null> => {
      if (rows.length < 2) return andThen(this.build(rows), (results) => results[0] ?? null);
      throw new Error(`singleOrNull() found more than one ${this.table.name}. Narrow its where().`);
    };
    return promiseOf(() =>
      andThen(
        this.rows('1', [], () => ({ order: [], range: ' LIMIT 2' })),
        only,
      ),
    );
  }

  async list(): Promise<object[]> {
    return this.build(await this.rows('*', [], (root) => ({ order: this.order(root) })));
  }

  range(limit: number, offset: number): Values[] | Promise<Values[]> {
    return this.rows('R', [limit, offset], (root) => {
      const { statement } = root.select;
      const range = ` LIMIT ${statement.placeholder()} OFFSET ${statement.placeholder()}`;
      return { order: this.order(root), range };
    });
  }

  /** The projection's rows. `describe` runs once for each `shape`, and takes `parameters`. */
  rows(
    shape: string,
    parameters: Values,
    describe: (root: Node) => Clauses,
  ): Values[] | Promise<Values[]> {
    const { store, state } = this;
    const locks = store.locksReads && state.table.metadata.tableType !== 'view';
    const sql = store.cached(`${shape}${locks}${state.key}`, () => {
      const select = this.select();
      const { root } = select;
      const { added = [], order, range = '' } = describe(root);
      const selected = selectList([...state.projection!.selected.sql(root), ...added]);
      return select.toSql(selected, order) + range + (locks ? store.dialect.lock(root.alias) : '');
    });
    return store.read(sql, [...state.parameters, ...parameters]);
  }

  build(rows: readonly Values[]): object[] | Promise<object[]> {
    const { build } = this.state.projection!;
    const pending = new Pending();
    const results = rows.map((row) => build(row, pending));
    return pending.isEmpty ? results : pending.finish().then(() => results);
  }

  invalid(field: string, key: MessageKey, ...limits: unknown[]): ValidationException {
    const message = this.store.messages.text(key, labelFor(field), ...limits);
    return new ValidationException({ [field]: [message] });
  }

  private order(root: Node): string[] {
    const { builder, orderings } = this.state;
    return [...(builder && orderings.length === 0 ? ['b.n'] : []), ...orderTerms(root, orderings)];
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

  private and(condition: Condition, parameters: readonly unknown[]): Selection {
    const { conditions, key } = this.state;
    return this.with({
      conditions: [...conditions, condition],
      parameters,
      key: `${key}|${condition.key}`,
    });
  }

  // Spreading is several times as slow, and each step of each query comes here.
  private with(changes: Partial<State>): Selection {
    const { state } = this;
    return new Selection(this.store, {
      table: state.table,
      builder: state.builder,
      conditions: changes.conditions ?? state.conditions,
      parameters: changes.parameters ?? state.parameters,
      orderings: changes.orderings ?? state.orderings,
      sortedBy: changes.sortedBy ?? state.sortedBy,
      projection: changes.projection ?? state.projection,
      key: changes.key ?? state.key,
    });
  }
}
