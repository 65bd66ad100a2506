import type { CallExpression, ClassDeclaration, Node } from 'typescript';
import { joinPath, PathPattern } from '../../features/index.js';
import { placeOf } from '../code/code.js';
import type { Given } from '../code/constants.js';
import { ts } from '../code/typescript.js';
import type { Reader } from './reader.js';

/** A route, with the declarations whose decorators may give it a version. */
export interface Mapped {
  readonly verb: string;
  readonly url: string;
  readonly controller: ClassDeclaration;
  readonly method?: Node;
}

/** The paths that `@Controller` puts in front. */
export function basesOf(reader: Reader, controller: ClassDeclaration): string[] {
  const call = reader.code.decorator(controller, 'Controller');
  const path: Given = controllerOption(reader, call, 'path') ?? call?.arguments[0];
  const given = reader.constants.resolve(path);
  return textsOf(reader, isObject(given) ? undefined : given, controller);
}

function controllerOption(
  { constants }: Reader,
  call: CallExpression | undefined,
  name: string,
): Given {
  const options = constants.resolve(call?.arguments[0]);
  return isObject(options) ? constants.property(options, name) : undefined;
}

/** Nest takes one text or a list of them. */
export function textsOf({ constants, report }: Reader, given: Given, at: Node): string[] {
  const node = constants.resolve(given);
  if (node === undefined) return [''];
  const isList = typeof node === 'object' && ts.isArrayLiteralExpression(node);
  const items: Given[] = isList ? constants.items(node) : [node];
  return items.map((item) => {
    const text = constants.text(item);
    if (text === undefined && !(typeof item === 'object' && item.getText() === 'VERSION_NEUTRAL')) {
      report.note(placeOf(at), 'A part of these routes is only known when the app runs.');
    }
    return text ?? '';
  });
}

/** Puts the global prefix and the version in front of a path, as Nest does. */
export function addressing(reader: Reader, given?: string): (route: Mapped) => string[] {
  const { code, constants } = reader;
  const [call] = code.callsOf('setGlobalPrefix');
  const prefix = given ?? textsOf(reader, call?.arguments[0], call)[0];
  const excluded = constants
    .items(constants.property(call?.arguments[1], 'exclude'))
    .map((item) => {
      const method = isObject(item) && constants.property(item, 'method');
      const [path] = textsOf(
        reader,
        isObject(item) ? constants.property(item, 'path') : item,
        call,
      );
      const verb = typeof method === 'object' ? method.getText().split('.').at(-1) : 'ALL';
      return { verb, pattern: new PathPattern(joinPath(path)) };
    });
  const [versioning] = code.callsOf('enableVersioning');
  const option = (name: string): Given => constants.property(versioning?.arguments[0], name);
  const type = option('type');
  const isInUrl = versioning && (typeof type !== 'object' || type.getText().endsWith('URI'));
  const mark =
    constants.value(option('prefix')) === false ? '' : (constants.text(option('prefix')) ?? 'v');

  return ({ url, verb, controller, method }) => {
    const isExcluded = excluded.some(
      (each) => (each.verb === 'ALL' || each.verb === verb) && each.pattern.matches(url),
    );
    const version: Given =
      (method && code.decorator(method, 'Version')?.arguments[0]) ??
      controllerOption(reader, code.decorator(controller, 'Controller'), 'version') ??
      option('defaultVersion');
    return (isInUrl ? textsOf(reader, version, versioning) : ['']).map((each) =>
      joinPath(isExcluded ? '' : prefix, each && mark + each, url),
    );
  };
}

function isObject(given: Given): boolean {
  return typeof given === 'object' && ts.isObjectLiteralExpression(given);
}
