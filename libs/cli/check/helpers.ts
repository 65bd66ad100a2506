import { linkHelpers, listHelpers } from '../../features/index.js';
import { displayHelpers, formHelpers } from '../../forms/index.js';
import { BUILT_IN_HELPERS, type Helper, layoutHelpers } from '../../views/index.js';
import { OPEN, type Value } from '../code/values.js';
import { formRules } from './rules/forms.js';
import { linkRules } from './rules/links.js';
import { modelRules } from './rules/models.js';
import { partRules } from './rules/parts.js';
import { textRules } from './rules/texts.js';
import { type Call, entering } from './scope.js';
import type { Session } from './session.js';
import type { Walker } from './walker.js';

export type CallNode = hbs.AST.MustacheStatement | hbs.AST.BlockStatement | hbs.AST.SubExpression;

/** Checks one helper's arguments, and its block. Returns its result, unless that is markup. */
export type Rule = (call: Call, session: Session, walker: Walker) => Value | void;

/** The library's own helpers. */
export const HELPERS = new Map<string, Pick<Helper, 'bare'>>(
  Object.entries({
    ...{ ...layoutHelpers, ...formHelpers, ...displayHelpers, ...linkHelpers, ...listHelpers },
    component: {},
  }),
);

const RULES = new Map(
  Object.entries({ ...formRules, ...linkRules, ...modelRules, ...partRules, ...textRules }),
);

export function nameOf(node: CallNode): string {
  return String((node.path as hbs.AST.PathExpression).original);
}

/** As the app decides it: a bare `{{title}}` is the model's field. */
export function isCall({ extensions }: Session, node: CallNode): boolean {
  const name = nameOf(node);
  const bare = extensions.helpers.has(name) ? 'always' : HELPERS.get(name)?.bare;
  const hasArguments = node.params.length > 0 || Boolean(node.hash);
  return hasArguments || bare === 'always' || (bare === 'block' && node.type === 'BlockStatement');
}

export function checkHelper(walker: Walker, name: string, call: Call): Value {
  const { session } = walker;
  const { scope, block, args, place } = call;
  const rule = RULES.get(name);
  if (rule) return rule(call, session, walker) ?? session.values.markup;
  if (HELPERS.has(name) || BUILT_IN_HELPERS.includes(name)) {
    block?.(scope);
    return session.values.markup;
  }
  const own = session.extensions.helpers.get(name);
  if (!own) {
    const known = [...HELPERS.keys(), ...BUILT_IN_HELPERS, ...session.extensions.helpers.keys()];
    const message = `There is no helper "${name}".`;
    session.unknown(
      place,
      scope,
      { kind: 'helper', message, name, known },
      session.pluginsAt(scope),
    );
  }
  // It may write the input of a field that it is given the name of.
  for (const { text } of [...args, ...call.options.values()]) {
    if (text) scope.form?.inputs.add([...scope.form.path, text].join('.'));
  }
  const inner = own ? own.block : OPEN;
  block?.(inner ? entering(scope, inner) : scope);
  return own?.result ?? OPEN;
}
