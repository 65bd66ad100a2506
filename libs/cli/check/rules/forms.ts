import { splitPath } from '../../../fields/index.js';
import { EDITORS } from '../../../forms/index.js';
import type { Message } from '../../app/slices.js';
import { OPEN, untyped, type Value } from '../../code/values.js';
import { requireFiles } from '../files.js';
import type { Rule } from '../helpers.js';
import { type Argument, type Call, entering, type FormScope, type Scope } from '../scope.js';
import type { Session } from '../session.js';
import { parametersIn } from '../targets.js';
import { fieldsOf, reportLeftOut, rowOf } from './left-out.js';
import { checkFormOptions, checkLink } from './links.js';

export const formRules: Record<string, Rule> = {
  form,
  field: fieldRule(true),
  input: fieldRule(true),
  label: fieldRule(false),
  errors: fieldRule(false),
};

/** Counts the inputs that a template writes by hand. */
export function addInputsIn(markup: string, { inputs }: FormScope): void {
  // A name that the markup does not close goes on in an expression.
  for (const [, , name, end] of markup.matchAll(/\sname\s*=\s*(["']?)([^"'\s>]*)(.?)/gs)) {
    const path = splitPath(name).filter((step) => !/^\d*$/.test(step));
    inputs.add(end ? path.join('.') : /[.[]/.test(name) ? path[0] : '*');
  }
}

function form(call: Call, session: Session): void {
  const { options, scope, place } = call;
  const [to, method] = [options.get('to'), options.get('method')];
  const isSearch = method?.text?.toLowerCase() === 'get';
  const slice = to ? checkLink('form', call, to, session)?.slice : scope.slice;
  if (!to) checkFormOptions(call, session);
  const post = slice?.addresses.find(({ face, verb }) => face === 'page' && verb === 'POST');
  const message = isSearch ? slice?.query : slice?.command;
  const isKnown = to ? slice : !scope.isStray && !slice?.isUncertain;
  let value = valueOf(message, session);
  if (method && method.text === undefined) value = untyped("This form's method is not written out");
  else if (!isKnown) value = OPEN;
  else if (to && !isSearch && !post) {
    const problem = `${slice!.folder} has no command that a page can post to.`;
    session.report.add(to.place, { kind: 'link', message: problem });
    value = OPEN;
  }
  // The address that it posts to carries these.
  const carried = to
    ? [...options.keys()]
    : [...(slice?.query?.fields.keys() ?? []), ...(post?.paths.flatMap(parametersIn) ?? [])];
  const inputs = new Set(carried);
  call.block?.({ ...scope, form: { value, path: [], inputs } });
  // With an `action` of its own, it is only there for the token.
  if (message && !isSearch && !value.isOpen && !options.has('action')) {
    reportLeftOut(session, place, message, inputs, to !== undefined);
  }
}

function valueOf(message: Message | undefined, { values }: Session): Value {
  return message ? values.of([message.type]) : { label: 'This form, which has no message,' };
}

function fieldRule(writesInput: boolean): Rule {
  return ({ args: [given], options, scope, place, block }, session) => {
    const { form } = scope;
    const as = options.get('as');
    if (as?.text && !EDITORS.has(as.text)) checkEditor(as, scope, session);
    if (!form?.value) {
      const message = 'Form helpers work inside {{#form}}…{{/form}}.';
      session.verdicts.fail(place, scope, { kind: 'form-field', message });
      return;
    }
    session.verdicts.pass(place, 'form-field');
    const found = given && fieldAt(given, form, scope, session);
    if (writesInput && !(block && found)) form.inputs.add(found ? found.path.join('.') : '*');
    if (!block) return;
    const row = found?.value ? rowOf(found.value, session) : OPEN;
    const path = found?.path ?? [];
    // A block lays out an object. A row that is one value gets its usual input.
    if (found && !fieldsOf(row, session)) form.inputs.add(path.join('.'));
    block({ ...entering(scope, row), form: { value: row, path, inputs: form.inputs } });
  };
}

function fieldAt(
  { text, place }: Argument,
  form: FormScope,
  scope: Scope,
  session: Session,
): Omit<FormScope, 'inputs'> | undefined {
  const { values, verdicts } = session;
  if (text === undefined) return void session.noteDynamic(place, 'form field');
  const path = [...form.path];
  let value = form.value!;
  for (const name of splitPath(text)) {
    if (value.isOpen) {
      session.noteIfUntyped(place, value);
      break;
    }
    const row = rowOf(value, session);
    if (row !== value) {
      value = row;
      continue;
    }
    const fields = fieldsOf(value, session);
    const field = fields?.get(name);
    if (!field?.isBound) {
      const advice = field ? ' It is marked @NotBound().' : '';
      const message = `${values.labelOf(value)} has no form field "${name}".${advice}`;
      const known = field
        ? []
        : [...(fields ?? [])].flatMap(([key, { isBound }]) => (isBound ? key : []));
      verdicts.fail(place, scope, { kind: 'form-field', message, name, known });
      return field && { path: [...path, name], value: OPEN };
    }
    path.push(name);
    value = field.value;
  }
  verdicts.pass(place, 'form-field');
  return { value, path };
}

function checkEditor({ text, place }: Argument, scope: Scope, session: Session): void {
  const others = [...EDITORS.keys()].map((name) => `editors/${name}`);
  if (scope.lookup.find(`editors/${text}`)) return;
  requireFiles(session, scope, { what: 'editor', name: `editors/${text}`, place, others });
}
