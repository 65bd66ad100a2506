import { ADMIN_PACKAGE } from '../../app/extensions.js';
import { didYouMean } from '../../../common/index.js';
import { ts } from '../../code/typescript.js';
import type { Value } from '../../code/values.js';
import type { Rule } from '../helpers.js';
import type { Argument, Call, Option } from '../scope.js';
import type { Session } from '../session.js';
import { type Target, targetOf } from '../targets.js';

const GLOBAL_ATTRIBUTES =
  'accesskey autocapitalize autocorrect autofocus class contenteditable dir draggable enterkeyhint hidden id inert inputmode is itemid itemprop itemref itemscope itemtype lang nonce part popover role slot spellcheck style tabindex title translate';

/** What each helper takes beside its target's parameters. */
const OPTIONS = {
  link: `to ${GLOBAL_ATTRIBUTES} disabled download hreflang media name ping preload referrerpolicy rel target type`.split(
    ' ',
  ),
  form: `to ${GLOBAL_ATTRIBUTES} action autocomplete enctype method name novalidate rel script target`.split(
    ' ',
  ),
  url: ['to'],
};

/** `data-…`, `hx-get`, `onclick`, and the marks of other script libraries. */
const FREE_ATTRIBUTE = /[-:@]|^on[a-z]+$|^_$/;

export const linkRules: Record<string, Rule> = {
  link(call, session) {
    const to = call.options.get('to');
    if (to) checkLink('link', call, to, session);
    else {
      const message = 'A link needs a slice, as in to="users/index".';
      session.report.add(call.place, { kind: 'link', message });
    }
    call.block?.(call.scope);
  },

  url(call, session) {
    const to = call.options.get('to') ?? call.args[0];
    if (to) checkLink('url', call, to, session);
  },
};

/** Returns the target, if it is known. */
export function checkLink(
  helper: keyof typeof OPTIONS,
  call: Call,
  { text: name, place }: Argument,
  session: Session,
): Target | undefined {
  const { scope } = call;
  if (name === undefined) return void session.noteDynamic(place, 'slice');
  const location = scope.lookup.locationOf(scope.file);
  const slice = session.targets.find(name, location);
  if (!slice) {
    const [top] = name.replace(/^~\//, '').split('/');
    const { plugins } = session.extensions;
    // The admin's other slices depend on its options, but this one is always there.
    const admin = plugins.includes(ADMIN_PACKAGE) ? ['admin/home/index'] : [];
    if (admin.includes(name)) return undefined;
    const known = [...session.targets.namesAt(location), ...admin];
    const isOwn = known.some((folder) => folder.split('/')[0] === top && !admin.includes(folder));
    const elsewhere = session.app.reader.hasUnread
      ? 'slices that are not read'
      : !isOwn && plugins.join(' or ');
    const message = `There is no slice "${name}".`;
    return void session.unknown(place, scope, { kind: 'link', message, name, known }, elsewhere);
  }
  if (slice.isUncertain) return undefined;
  const target = targetOf(slice);
  checkParameters(helper, call, target, session);
  return target;
}

/** For a form that names no slice, and so has no parameters. */
export function checkFormOptions({ options }: Call, { report }: Session): void {
  for (const [name, { keyPlace }] of options) {
    if (isOption('form', name)) continue;
    const message = `A form takes no "${name}", and it is no HTML attribute.`;
    report.add(keyPlace, { kind: 'parameter', message, name, known: OPTIONS.form });
  }
}

function isOption(helper: keyof typeof OPTIONS, name: string): boolean {
  return OPTIONS[helper].includes(name) || (helper !== 'url' && FREE_ATTRIBUTE.test(name));
}

function checkParameters(
  helper: keyof typeof OPTIONS,
  { options, place }: Call,
  target: Target,
  session: Session,
): void {
  const { slice, takes, needs, message: bound } = target;
  const { report } = session;
  let hasUnknown = false;
  for (const [name, option] of options) {
    if (takes.includes(name) && name !== 'to') checkValue(name, option, target, session);
    else if (!isOption(helper, name)) {
      const also = helper === 'url' ? '' : ', and it is no HTML attribute';
      const message = `${slice.folder} takes no "${name}"${also}.`;
      const known = [
        ...takes,
        ...OPTIONS[helper].filter((one) => takes.length === 0 || didYouMean(name, [one])),
      ];
      report.add(option.keyPlace, { kind: 'parameter', message, name, known });
      hasUnknown = true;
    }
  }
  if (hasUnknown) return;
  const isGiven = (name: string): boolean => options.has(name);
  const inPath =
    slice.mount.isRerouted || needs.some((all) => all.every(isGiven)) ? [] : needs.at(-1);
  // Only a link is followed as it stands: a form or a script may add to an address.
  const inQuery = [...(helper === 'link' && bound === slice.query ? (bound?.fields ?? []) : [])]
    .filter(([, field]) => field.isBound && !field.isOptional && !field.hasDefault)
    .map(([name]) => name);
  for (const name of [...(inPath ?? []), ...inQuery].filter((each) => !isGiven(each))) {
    const message = `A link to ${slice.folder} needs a value for "${name}".`;
    report.add(place, { kind: 'parameter', message });
  }
}

/** An address holds text, so only what no text of the value could satisfy is wrong. */
function checkValue(name: string, option: Option, target: Target, session: Session): void {
  const { values } = session;
  const { value, text, place } = option;
  const wanted = target.message?.fields.get(name)?.value;
  if (!wanted || text === '') return;
  const { NumberLike, BooleanLike, Object: Composite } = ts.TypeFlags;
  const known = literalsOf(wanted);
  if (known && text !== undefined && !known.includes(text)) {
    const message = `"${name}" of ${target.slice.folder} cannot be "${text}".`;
    session.report.add(place, { kind: 'parameter', message, name: text, known });
  } else if (values.is(wanted, NumberLike) && !known) {
    const isWrong =
      text === undefined ? values.is(value, BooleanLike | Composite) : Number.isNaN(Number(text));
    const given = text === undefined ? values.labelOf(value) : `"${text}"`;
    const message = `"${name}" of ${target.slice.folder} is a number, and gets ${given}.`;
    if (isWrong) session.report.add(place, { kind: 'parameter', message });
  }
}

function literalsOf({ types = [] }: Value): string[] | undefined {
  const isClosed = types.length > 0 && types.every((type) => type.isStringLiteral());
  return isClosed ? types.map(({ value }) => value) : undefined;
}
