import { splitPath } from '../../../fields/index.js';
import type { Slice } from '../../app/slices.js';
import { calleeOf, descendantsOf } from '../../code/code.js';
import { ts } from '../../code/typescript.js';
import { OPEN } from '../../code/values.js';
import type { Rule } from '../helpers.js';
import type { Session } from '../session.js';

const fieldOfThis: Rule = ({ args: [given], scope }, session) => {
  if (given?.text === undefined) return;
  const [self] = scope.contexts;
  session.follow(self, splitPath(given.text), () => given.place, scope);
};

/** The helpers that name a part of the model. */
export const modelRules: Record<string, Rule> = {
  display: fieldOfThis,

  // In a table's head, `this` is still the list whose rows have the field.
  displayLabel(call, session, walker) {
    const { values } = session;
    const [self] = call.scope.contexts;
    const list = values.member(self, 'items') ?? self;
    if (values.isList(list) && values.member(values.item(list), call.args[0]?.text ?? '')) return;
    fieldOfThis(call, session, walker);
  },

  lookup({ args: [owner, key], scope }, session) {
    const { values } = session;
    if (!owner || !key) return OPEN;
    const name = key.value.literal?.value;
    if (name === undefined) return values.item(owner.value);
    return session.follow(owner.value, [String(name)], () => key.place, scope) ?? OPEN;
  },

  pager({ args: [given], scope, place }, { values, verdicts }) {
    const page = given?.value ?? {};
    const has = (name: string): boolean => values.member(page, name) !== undefined;
    if (has('nextCursor') || (has('page') && (has('pageCount') || has('hasNext')))) {
      return verdicts.pass(place, 'parameter');
    }
    const message = `The pager takes a page of results, which ${values.labelOf(page)} is not.`;
    verdicts.fail(place, scope, { kind: 'parameter', message });
  },

  sortLink({ args, options, scope }, session) {
    const { text: name, place } = options.get('by') ?? args[0] ?? {};
    const known = scope.slice && sortKeysOf(scope.slice, session);
    if (name === undefined || !known) return;
    if (known.includes(name)) return session.verdicts.pass(place, 'parameter');
    const message = `${scope.slice!.query!.name} cannot be sorted by "${name}".`;
    session.verdicts.fail(place, scope, { kind: 'parameter', message, name, known });
  },
};

/** From the type of the query's `sort`, or from what its handler allows in `orderBy`. */
function sortKeysOf({ query }: Slice, { app }: Session): string[] | undefined {
  const { checker } = app.reader.code;
  const types = query?.fields.get('sort')?.value.types ?? [];
  if (types.length > 0 && types.every((type) => type.isStringLiteral())) {
    return types.map(({ value }) => value);
  }
  const allowed = (query?.handler ? descendantsOf(query.handler, ts.isCallExpression) : [])
    .filter((call) => calleeOf(call) === 'orderBy' && call.arguments.length === 2)
    .filter(({ arguments: [first] }) => /(^|\.)sort$/.test(first.getText()))
    .map(({ arguments: [, second] }) => checker.getTypeAtLocation(second));
  const isKnown = allowed.every(
    (type) => type.flags & ts.TypeFlags.Object && !type.getStringIndexType(),
  );
  if (allowed.length === 0 || !isKnown) return undefined;
  return allowed.flatMap((type) => type.getProperties().map(({ name }) => name));
}
