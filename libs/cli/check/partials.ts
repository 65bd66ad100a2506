import { didYouMean } from '../../common/index.js';
import { type Value, withFields } from '../code/values.js';
import { requireFiles } from './files.js';
import { type Closure, type Option, placeAt, type Scope } from './scope.js';
import type { Walker } from './walker.js';

const BLOCK = '@partial-block';

/** Adds the `{{#*inline}}` partials of a block, which hold for all of it. */
export function withInlinePartials({ body }: hbs.AST.Program, outer: Scope): Scope {
  const blocks = body.filter(({ type }) => type === 'DecoratorBlock') as hbs.AST.DecoratorBlock[];
  if (blocks.length === 0) return outer;
  const partials = new Map(outer.partials);
  const scope = { ...outer, partials };
  for (const { params, program } of blocks) {
    partials.set(String((params[0] as hbs.AST.StringLiteral)?.value), { program, scope });
  }
  return scope;
}

/** The `name=value` arguments of a partial or a component, on top of its model. */
export function withArguments(model: Value, options: ReadonlyMap<string, Option>): Value {
  const added = [...options].map(
    ([key, { value }]) => [key, { ...value, isArgument: true }] as const,
  );
  return added.length > 0 ? withFields(model, added) : model;
}

export function checkPartial(
  walker: Walker,
  node: Omit<hbs.AST.PartialBlockStatement, 'program'> & { program?: hbs.AST.Program },
  scope: Scope,
): void {
  const { session } = walker;
  const { program, params, hash } = node;
  const place = placeAt(scope.file, node.name);
  const name =
    'original' in node.name ? String(node.name.original) : walker.argument(node.name, scope).text;
  const base = params[0] ? walker.argument(params[0], scope).value : scope.contexts[0];
  const model = withArguments(base, walker.options(hash, scope));
  const run = ({ program: body, scope: home }: Closure, partials: Scope['partials']): void => {
    const contexts = model === home.contexts[0] ? home.contexts : [model, ...home.contexts];
    const { file, blockParams } = home;
    walker.enter(body, { ...scope, file, blockParams, contexts, partials });
  };
  const own = program && { program, scope };
  const partials = own
    ? new Map([...withInlinePartials(program, scope).partials, [BLOCK, own]])
    : scope.partials;

  if (name === undefined) {
    session.noteDynamic(place, 'partial');
    scope.form?.inputs.add('*');
    return;
  }
  const inline = scope.partials.get(name);
  if (inline) {
    session.verdicts.pass(place, 'partial');
    return run(inline, name === BLOCK ? inline.scope.partials : partials);
  }
  if (name === BLOCK && !own) return;
  const isOptional = own ?? (scope.isStray && isInlineSomewhere(walker, name));
  const files = isOptional
    ? scope.lookup.findEach(name, scope.file)
    : requireFiles(session, scope, { what: 'partial', name, place, others: scope.partials.keys() });
  for (const file of files) walker.template(file, model, { ...scope, partials });
  if (files.length > 0) return session.verdicts.pass(place, 'partial');
  if (!own) return void scope.form?.inputs.add('*');

  // A block is the fallback for a partial that is absent, so only a near miss is a slip.
  run(own, scope.partials);
  const known = session.app.views.namesOf(scope.lookup, undefined, scope.file);
  const others = known.filter((other) => !scope.file.path.endsWith(`/${other}.hbs`));
  if (!didYouMean(name, others) || isInlineSomewhere(walker, name)) return;
  const message = `The partial "${name}" was not found, so this block stands in for it.`;
  session.verdicts.fail(place, scope, { kind: 'partial', message, name, known: others }, true);
}

function isInlineSomewhere({ session }: Walker, name: string): boolean {
  return session.app.views.templates.some(({ bytes }) =>
    [...String(bytes).matchAll(/\*\s*inline\s+["']([^"']+)/g)].some(([, found]) => found === name),
  );
}
