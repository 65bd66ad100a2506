import { meansNoLayout } from '../../../views/index.js';
import type { Component } from '../../app/extensions.js';
import { placeOf } from '../../code/code.js';
import { ts } from '../../code/typescript.js';
import type { Value } from '../../code/values.js';
import { requireFiles } from '../files.js';
import type { Rule } from '../helpers.js';
import { withArguments } from '../partials.js';
import type { Call, Setting } from '../scope.js';
import type { Session } from '../session.js';
import type { Walker } from '../walker.js';

/** The helpers that bring in another file. */
export const partRules: Record<string, Rule> = {
  layout({ args: [given], scope }, session) {
    if (!given) return;
    const { text: name, value, place } = given;
    const isCertain = scope.conditions.length === 0;
    if (!value.literal) session.noteDynamic(place, 'layout');
    const isNamed = name !== undefined && !meansNoLayout(name);
    const files = isNamed ? requireFiles(session, scope, { what: 'layout', name, place }) : [];
    scope.picks.push({ files, isCertain });
  },

  asset({ args: [given], scope }, session) {
    if (given?.text === undefined) return given && session.noteDynamic(given.place, 'asset');
    requireFiles(session, scope, { what: 'asset', name: given.text, place: given.place });
  },

  component(call, session, walker) {
    const { args, options, scope } = call;
    const { text: name, place } = args[0] ?? call;
    if (name === undefined) return session.noteDynamic(place, 'component');
    const { components } = session.extensions;
    const component = components.get(name);
    if (!component) {
      const message = `There is no component "${name}".`;
      const known = [...components.keys()];
      session.unknown(
        place,
        scope,
        { kind: 'component', message, name, known },
        session.pluginsAt(scope),
      );
      return;
    }
    checkArguments(call, name, component, session);
    const own = withArguments({ label: `The component "${name}", as it is called,` }, options);
    checkComponent(walker, component, component.model ?? own, scope);
  },
};

export function checkComponent(
  walker: Walker,
  { folder, declaration }: Component,
  model: Value,
  outer: Setting,
): void {
  const { session } = walker;
  const lookup = session.app.views.lookupOf({ folder });
  // It renders once the page has, so a form around it is closed by then.
  const form = outer.form && { inputs: outer.form.inputs, path: [] };
  const scope = {
    ...outer,
    lookup,
    form,
    picks: [],
    partials: new Map(),
    isStray: false,
    isLayout: false,
  };
  const name = folder.split('/').at(-1)!;
  const place = placeOf(declaration.name ?? declaration);
  for (const file of requireFiles(session, scope, { what: 'view', name, place })) {
    walker.view(file, model, scope);
  }
}

function checkArguments(call: Call, name: string, { takes }: Component, session: Session): void {
  const { values, report } = session;
  const taken = takes && values.of([takes]);
  if (!taken || taken.isOpen) return;
  const known = values.namesOf(taken);
  const unknown = [...call.options].filter(([key]) => !values.member(taken, key));
  for (const [key, { keyPlace }] of unknown) {
    const message = `The component "${name}" takes no "${key}".`;
    report.add(keyPlace, { kind: 'parameter', message, name: key, known });
  }
  for (const { name: key, flags } of unknown.length > 0 ? [] : takes.getProperties()) {
    if (flags & (ts.SymbolFlags.Optional | ts.SymbolFlags.Method) || call.options.has(key))
      continue;
    const message = `The component "${name}" needs a value for "${key}".`;
    report.add(call.place, { kind: 'parameter', message });
  }
}
