import { type Class, SetupError } from '../../common/index.js';
import { itemTypeOf, recordStoredType, shapeOf, type ValueType } from '../../fields/index.js';
import {
  type Mappings,
  pathText,
  type PlannedMember,
  type ReadPlan,
  type SqlType,
} from '../../mapping/index.js';
import type { Values } from '../dialects/dialect.js';
import type { Route, Table } from '../schema/table.js';
import { declaredClassOf } from '../schema/value-kind.js';
import type { Store } from '../store.js';
import {
  aggregateExpression,
  columnExpression,
  type Expression,
  expressionAt,
  formatExpression,
  mayBeAbsent,
  routeOf,
  sqlExpression,
} from './expressions.js';
import { itemRows } from './item-rows.js';
import { type Place, start, within } from './place.js';
import type { Build, Deferred, Pending, Projection, Resolvers, Result } from './projection.js';
import { readingOf } from './value-reading.js';

/** A map that works in memory only. */
export class NotProjectable extends SetupError {}

type Fill = (result: Result, row: Values, pending: Pending) => void;
type Described = (type: ValueType, nullable: boolean) => void;
type Member<Kind> = PlannedMember & { kind: Kind };

/** Compiles maps into projections. */
export class Projector {
  private readonly known = new Map<Table, Map<Class, Projection>>();
  private count = 0;

  constructor(
    private readonly store: Store,
    private readonly mappings: Mappings,
    private readonly resolvers: Resolvers,
  ) {}

  projectionOf(table: Table, target: Class): Projection {
    let projection = this.known.get(table)?.get(target);
    if (projection) return projection;
    if (this.store.schema.find(target)) {
      throw new SetupError(
        `${target.name} is an entity. Project to a class with the fields that you need, or use db.load().`,
      );
    }
    const place = start(table, []);
    const build = this.object(table.metadata.target as Class, target, place);
    projection = {
      id: this.count++,
      target,
      selected: place.selected,
      members: place.members,
      build,
    };
    this.known.set(table, (this.known.get(table) ?? new Map()).set(target, projection));
    return projection;
  }

  private object(source: Class, target: Class, at: Place): Build<object> {
    const plan = this.mappings.readPlan(source, target);
    if (at.outer.includes(plan)) {
      throw new NotProjectable(
        `${plan.title} holds itself, so its SQL would never end. Give the nested member another class.`,
      );
    }
    const place = { ...at, outer: [...at.outer, plan] };
    const fills = plan.members.map((member) =>
      this.member(member, plan, place, (type, nullable) =>
        recordStoredType(target, member.field.name, { type, nullable }),
      ),
    );
    const shape = shapeOf(target);
    return (row, pending) => {
      const result = shape.create();
      for (const fill of fills) fill(result, row, pending);
      return result;
    };
  }

  private member(member: PlannedMember, plan: ReadPlan, place: Place, described: Described): Fill {
    const { table, prefix } = place;
    const value = (expression: Expression, decimals?: number): Fill => {
      const { name, type: wanted } = member.field;
      const { read, type } = readingOf(expression, wanted);
      const placed = within(place, expression);
      const position = place.selected.add(placed);
      place.members.set(place.path + name, placed);
      described(
        decimals && type.kind === 'number' ? { ...type, decimals } : type,
        expression.nullable,
      );
      return (result, row) => void (result[name] = read(row[position]));
    };
    if (member.kind === 'function' || readsComputed(member)) {
      throw new NotProjectable(
        `${plan.title} computes "${member.field.name}" in JavaScript, which SQL cannot select. ` +
          `Fill it with m.format(), m.sql() or m.resolve().`,
      );
    }
    switch (member.kind) {
      case 'format':
        return value(formatExpression(table, prefix, member.parts));
      case 'sql': {
        const type = member.type ?? (declaredClassOf(member.field.type) as SqlType | undefined);
        return value(sqlExpression(table, prefix, member.parts, type));
      }
      case 'count':
        return value(aggregateExpression(routeOf(table, prefix, member.steps).links));
      case 'sum': {
        const { links, prefix: inner } = routeOf(table, prefix, member.steps);
        const { target } = links.at(-1)!;
        const [first, ...others] = member.parts;
        const summed =
          typeof first === 'string' || others.length > 0
            ? sqlExpression(target, inner, member.parts, Number)
            : expressionAt(target, inner + pathText(first));
        return value(aggregateExpression(links, summed), summed.column?.metadata.scale);
      }
      case 'resolve':
        return this.resolved(member, plan, place);
      case 'path': {
        const route = routeOf(table, prefix, member.steps);
        if (route.links.some(({ isMany }) => isMany))
          return this.list(member, route, place, described);
        if (route.column) return value(columnExpression(route.column, route.links));
        described(
          { kind: 'object', shape: shapeOf(member.nested!) },
          route.links.some(mayBeAbsent),
        );
        return this.nested(member, route, place);
      }
    }
  }

  private nested(member: Member<'path'>, { links, prefix }: Route, outer: Place): Fill {
    const { name } = member.field;
    const last = links.at(-1);
    const place: Place = {
      ...outer,
      links: [...outer.links, ...links],
      table: last?.target ?? outer.table,
      prefix,
      path: `${outer.path}${name}.`,
    };
    const build = this.object(member.steps.at(-1)!.model!.type, member.nested!, place);
    const key = last && place.selected.add(columnExpression(last.far[0], place.links));
    return (result, row, pending) =>
      void (result[name] = key !== undefined && row[key] === null ? null : build(row, pending));
  }

  private list(member: Member<'path'>, route: Route, outer: Place, described: Described): Fill {
    const { name, type: wanted } = member.field;
    const first = route.links.findIndex(({ isMany }) => isMany);
    const link = route.links[first];
    const toOwner = [...outer.links, ...route.links.slice(0, first)];
    const keys = link.own.map((column) => outer.selected.add(columnExpression(column, toOwner)));
    const rest = route.links.slice(first + 1);
    const place = { ...start(route.links.at(-1)!.target, outer.outer), prefix: route.prefix };
    let build: Build;
    if (route.column) {
      const { read, type } = readingOf(columnExpression(route.column), itemTypeOf(wanted));
      const position = place.selected.add(columnExpression(route.column));
      build = (row) => read(row[position]);
      described({ kind: 'list', item: type }, false);
    } else {
      build = this.object(member.steps.at(-1)!.model!.type, member.nested!, place);
      described({ kind: 'list', item: { kind: 'object', shape: shapeOf(member.nested!) } }, false);
    }
    const related = itemRows(this.store, link, rest, place.selected, member.order);
    const isSet = wanted.kind === 'list' && wanted.isSet;
    return deferring({
      isResolver: false,
      async fill(results, rows, pending) {
        const groups = await related.read(rows.map((row) => keys.map((key) => row[key])));
        results.forEach((result, index) => {
          const items = groups[index].map((row) => build(row, pending));
          result[name] = isSet ? new Set(items) : items;
        });
      },
    });
  }

  private resolved(
    { field, resolver, steps }: Member<'resolve'>,
    plan: ReadPlan,
    place: Place,
  ): Fill {
    const input = steps && expressionAt(place.table, place.prefix + pathText(steps));
    const position = input && place.selected.add(within(place, input));
    return deferring({
      isResolver: true,
      fill: async (results, rows) => {
        const inputs = input ? rows.map((row) => input.column!.read(row[position!])) : results;
        const values = await (await this.resolvers(resolver)).resolve(inputs as never[]);
        if (values?.length !== results.length) {
          throw new SetupError(
            `${plan.title} gave ${resolver.name} ${results.length} inputs for "${field.name}". ` +
              'Its resolve() must answer a list with one value for each.',
          );
        }
        results.forEach((result, index) => (result[field.name] = values[index]));
      },
    });
  }
}

function deferring(deferred: Deferred): Fill {
  return (result, row, pending) => pending.add(deferred, result, row);
}

function readsComputed(member: PlannedMember): boolean {
  const paths = [
    ('steps' in member && member.steps) || [],
    ...('parts' in member ? member.parts : []),
  ];
  return paths.some(
    (path) => typeof path !== 'string' && path.some(({ kind }) => kind === 'computed'),
  );
}
