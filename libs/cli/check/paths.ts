import { OPEN, type Value } from '../code/values.js';
import type { Place } from '../report.js';
import { placeAt, type Scope } from './scope.js';
import type { Session } from './session.js';

/** What `name`, `../a.b`, `@root.a` or a block parameter stands for. Undefined if for nothing. */
export function valueAt(
  session: Session,
  node: hbs.AST.PathExpression,
  scope: Scope,
  isTest = false,
): Value | undefined {
  const { parts, depth, original, data: isData } = node;
  const placeOf = (step: number): Place => {
    const rest = parts.slice(step).join('.');
    const isPlain = step > 0 && original.endsWith(rest);
    return placeAt(scope.file, node, isPlain ? original.length - rest.length : 0);
  };
  const after = (first: Value): Value | undefined =>
    session.follow(first, parts.slice(1), (step) => placeOf(step + 1), scope, isTest);

  if (isData) {
    const data = dataAt(session, parts[0], placeOf(0), scope, isTest);
    return data && after(data);
  }
  const param = /^(\.|this\b)/.test(original) ? undefined : scope.blockParams.get(parts[0]);
  if (param) return after(param);
  // Whether a block of an unknown model adds a level is not known either.
  const isLost = scope.contexts.slice(0, depth).some(({ isOpen }) => isOpen);
  const context = isLost ? OPEN : scope.contexts[depth];
  if (context) {
    const typed = typedInto(parts[0], context, scope);
    return typed && !session.values.member(context, parts[0])
      ? after(typed)
      : session.follow(context, parts, placeOf, scope, isTest);
  }
  const message = `"${original}" leads above the model. Only a block that changes "this" adds a level, and a partial starts with none.`;
  session.verdicts.fail(placeOf(0), scope, { kind: 'field', message }, isTest);
  return undefined;
}

/** When a form is shown again, the model also has what was typed into its inputs by hand. */
function typedInto(name: string, context: Value, { slice, data, file }: Scope): Value | undefined {
  const field = slice?.command?.fields.get(name);
  if (!field || context.types !== data.fields?.get('root')?.types) return undefined;
  const hasInput = ['"', "'"].some((quote) => file.text.includes(`name=${quote}${name}${quote}`));
  return hasInput ? field.value : undefined;
}

function dataAt(
  session: Session,
  name: string | undefined,
  place: Place,
  scope: Scope,
  isTest: boolean,
): Value | undefined {
  const { values, verdicts } = session;
  if (name === undefined || name === 'partial-block') return OPEN;
  const value = values.member(scope.data, name);
  if (value) {
    if (!scope.data.fields?.has(name)) session.noteIfUntyped(place, scope.data);
    verdicts.pass(place, 'field');
    return value;
  }
  const problem = {
    kind: 'field' as const,
    message: `There is no "@${name}" here.`,
    name: `@${name}`,
    known: values.namesOf(scope.data).map((each) => `@${each}`),
  };
  const plugins = session.pluginsAt(scope);
  if (plugins) session.unknown(place, scope, problem, plugins);
  else verdicts.fail(place, scope, problem, isTest);
  return undefined;
}
