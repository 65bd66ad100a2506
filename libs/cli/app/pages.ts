import { posix } from 'node:path';
import type { CallExpression, Expression, Node } from 'typescript';
import type { ViewOwner } from '../../views/index.js';
import { calleeOf, descendantsOf, placeOf } from '../code/code.js';
import { DYNAMIC } from '../code/constants.js';
import { ts } from '../code/typescript.js';
import type { Value } from '../code/values.js';
import type { Place } from '../report.js';
import type { App } from './app.js';
import { modelOf, returnedBy } from './models.js';
import type { Reader } from './reader.js';
import type { Slice } from './slices.js';

/** One way in which the app renders a view. */
export interface Page {
  readonly owner: ViewOwner;
  readonly view: string;
  readonly model: Value;
  /** Where the code asks for the view. Without it, the view may be absent. */
  readonly place?: Place;
  readonly slice?: Slice;
  /** With no request, what it gets in place of layout data. */
  readonly data?: Value;
  /** The layout for a view that picks none, if it is not the usual one. */
  readonly usualLayout?: string;
  /** Overrules the view's choice. */
  readonly layout?: string | false;
}

export function findPages(app: App): Page[] {
  return [
    ...app.slices.flatMap((slice) => ownPage(app.reader, slice)),
    ...otherViews(app),
    ...controllerViews(app),
    ...stringViews(app.reader),
  ];
}

function ownPage(reader: Reader, slice: Slice): Page[] {
  const { view, addresses, needsView, decorator } = slice;
  if (view === undefined || addresses[0]?.face !== 'page') return [];
  const model = modelOf(reader, slice);
  const place = needsView ? placeOf(decorator) : undefined;
  return model ? [{ owner: slice, slice, view, model, place }] : [];
}

/** Calls of `view(name, model)` in a slice's folder. */
function otherViews({ reader, files, slices }: App): Page[] {
  const { code } = reader;
  const byFolder = new Map(slices.map((slice) => [slice.folder, slice]));
  return files.flatMap(({ source, folder }) => {
    if (!/\bview\b/.test(source.text) || !byFolder.has(folder)) return [];
    return descendantsOf(source, ts.isCallExpression)
      .filter(
        ({ expression }) =>
          mayBeImport(expression) && code.isOurs(code.symbolOf(expression), 'view'),
      )
      .flatMap((call) => {
        const around = ts.findAncestor(call, ts.isClassDeclaration);
        const slice =
          slices.find(({ controller }) => controller === around) ?? byFolder.get(folder)!;
        const [name, model] = call.arguments;
        return named(reader, name, { owner: slice, slice, model: modelAt(reader, model) });
      });
  });
}

/** The `@Render` methods of ordinary controllers in feature folders. */
function controllerViews({ reader, files }: App): Page[] {
  const { code } = reader;
  return files.flatMap(({ classes, folder }) =>
    classes
      .filter((each) => code.decorator(each, 'Controller') ?? code.decorator(each, 'Feature'))
      .map((controller) => code.instanceOf(controller))
      .flatMap((type) =>
        type.getProperties().flatMap(({ name, valueDeclaration }) => {
          const view = valueDeclaration && code.decorator(valueDeclaration, 'Render')?.arguments[0];
          const method = view && reader.methodOf(type, name);
          if (!method) return [];
          const owner = { folder, isController: true };
          return named(reader, view, { owner, model: returnedBy(reader, method) });
        }),
      ),
  );
}

/** `Mailer.send` and `ViewRenderer.render`, whose views have a path from the features folder. */
function stringViews(reader: Reader): Page[] {
  const { code, constants, values } = reader;
  const isOn = ({ expression }: CallExpression, service: string): boolean =>
    ts.isPropertyAccessExpression(expression) &&
    expression.getSourceFile().text.includes(service) &&
    code.isOurs(
      code.checker.getTypeAtLocation(expression.expression).getNonNullableType().symbol,
      service,
    );

  return code.callsOf('send', 'render').flatMap((call) => {
    const isMail = calleeOf(call) === 'send';
    if (!isOn(call, isMail ? 'Mailer' : 'ViewRenderer')) return [];
    const [first, second, third] = call.arguments;
    const options = isMail ? first : third;
    const argument = (name: string): Value => {
      const given = options && modelAt(reader, options);
      return (given && values.member(given, name)) ?? { label: `This call, with no ${name},` };
    };
    const name = isMail ? constants.property(first, 'view') : first;
    const layout = constants.value(constants.property(options, 'layout'));
    const page = {
      owner: { folder: '' },
      model: isMail ? argument('model') : modelAt(reader, second),
      data: argument('data'),
      usualLayout: isMail ? 'mail-layout' : undefined,
      layout: layout === DYNAMIC ? false : (layout as string | false | undefined),
    };
    return named(reader, typeof name === 'object' ? name : call, page).map(({ view, ...rest }) => ({
      ...rest,
      owner: { folder: posix.dirname(view).replace(/^(\.$|~?\/?)/, '') },
      view: posix.basename(view),
    }));
  });
}

function named(reader: Reader, name: Expression, page: Omit<Page, 'view'>): Page[] {
  const place = placeOf(name);
  const views = reader.constants.texts(name);
  if (views.length === 0) {
    reader.report.note(place, 'The name of this view is only known when the app runs.');
  }
  return views.map((view) => ({ ...page, view, place }));
}

function modelAt({ code, values }: Reader, node?: Expression): Value {
  if (!node) return { label: 'This view, which gets no model,' };
  return values.of([code.checker.getTypeAtLocation(node)], 'The model');
}

/** Asking what a method is would make the compiler check all that leads to it. */
function mayBeImport(node: Node): boolean {
  return (
    ts.isIdentifier(node) || (ts.isPropertyAccessExpression(node) && node.name.text === 'view')
  );
}
