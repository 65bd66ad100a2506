import { posix } from 'node:path';
import type { CallExpression, ClassDeclaration, Type } from 'typescript';
import { type Address, addressesOf, type IdNeed, type SliceOutline } from '../../features/index.js';
import { placeOf } from '../code/code.js';
import { DYNAMIC } from '../code/constants.js';
import type { Fields } from '../code/messages.js';
import { ts } from '../code/typescript.js';
import type { FeatureFile } from './discovery.js';
import type { Mount } from './mounts.js';
import type { Reader } from './reader.js';

export interface Message {
  readonly name: string;
  readonly type: Type;
  readonly fields: Fields;
  readonly handler?: ClassDeclaration;
}

/** A slice, as far as its code tells. */
export interface Slice {
  readonly folder: string;
  readonly mount: Mount;
  readonly controller: ClassDeclaration;
  readonly decorator: CallExpression;
  readonly query?: Message;
  readonly command?: Message;
  /** The class that the option `result` names. */
  readonly result?: Type;
  /** Its view's name, unless it says that it has none. */
  readonly view?: string;
  /** A command alone needs no view, unless the slice names one. */
  readonly needsView: boolean;
  readonly addresses: readonly Address[];
  /** Not all of its options could be read. */
  readonly isUncertain: boolean;
}

/** Each class that a `@…Handler(…)` names, with the handler. */
export function findHandlers({ code }: Reader): Map<unknown, ClassDeclaration> {
  const handlers = new Map<unknown, ClassDeclaration>();
  for (const handler of code.sources.flatMap((file) => code.classesIn(file))) {
    for (const { expression, arguments: args } of code.decoratorsOf(handler)) {
      if (!code.nameOf(expression).endsWith('Handler')) continue;
      for (const message of args) handlers.set(code.symbolOf(message), handler);
    }
  }
  return handlers;
}

export function findSlices(
  reader: Reader,
  files: readonly FeatureFile[],
  handlers: ReadonlyMap<unknown, ClassDeclaration>,
): Slice[] {
  const { code } = reader;
  for (const call of code.callsOf('Feature')) {
    if (ts.isDecorator(call.parent) || !code.isOurs(code.symbolOf(call.expression), 'Feature'))
      continue;
    reader.hasUnread = true;
    reader.report.note(placeOf(call), 'Slices that get @Feature from this call are not read.');
  }
  return files.flatMap((file) =>
    file.classes.flatMap((controller) => {
      const decorator = code
        .decoratorsOf(controller)
        .find(({ expression }) => code.isOurs(code.symbolOf(expression), 'Feature'));
      return decorator ? [sliceOf(reader, file, controller, decorator, handlers)] : [];
    }),
  );
}

function sliceOf(
  reader: Reader,
  { folder, mount }: FeatureFile,
  controller: ClassDeclaration,
  decorator: CallExpression,
  handlers: ReadonlyMap<unknown, ClassDeclaration>,
): Slice {
  const { code, constants, messages } = reader;
  const [given] = decorator.arguments;
  const classAt = (option: string): Type | undefined => {
    const node = constants.property(given, option);
    if (node === undefined || node === DYNAMIC) return undefined;
    return code.checker.getTypeAtLocation(node).getConstructSignatures()[0]?.getReturnType();
  };
  const messageAt = (option: string): Message | undefined => {
    const type = classAt(option);
    if (!type) return undefined;
    const name = code.checker.typeToString(type);
    return { name, type, fields: messages.fieldsOf(type), handler: handlers.get(type.symbol) };
  };
  const [query, command] = [messageAt('query'), messageAt('command')];
  const isUncertain =
    Object.entries({ query, command }).some(
      ([key, read]) => !read && constants.property(given, key),
    ) ||
    ['path', 'view'].some((key) => constants.value(constants.property(given, key)) === DYNAMIC);
  if (isUncertain) {
    reader.report.note(
      placeOf(decorator),
      `The options of ${folder} cannot all be read, so its page and the links to it are checked in part.`,
    );
  }
  const name = posix.basename(folder);
  const view = reader.option<string | false>(given, 'view', decorator);
  const outline: SliceOutline = {
    ...{ folder, name, area: mount.prefix, query: keyOf(query), command: keyOf(command) },
    options: routeOptionsOf(reader, decorator),
  };
  return {
    ...{ folder, mount, controller, decorator, query, command, isUncertain },
    result: classAt('result'),
    view: view === false ? undefined : (view ?? name),
    needsView: !isUncertain && (view !== undefined || query !== undefined || !command),
    addresses: addressesOf(outline, mount),
  };
}

function routeOptionsOf(reader: Reader, call: CallExpression): SliceOutline['options'] {
  const [given] = call.arguments;
  const api = reader.constants.property(given, 'api');
  const isObject = typeof api === 'object' && ts.isObjectLiteralExpression(api);
  return {
    path: reader.option(given, 'path', call),
    page: reader.option(given, 'page', call),
    api: isObject
      ? {
          method: reader.option(api, 'method', call, 'api.'),
          path: reader.option(api, 'path', call, 'api.'),
        }
      : reader.option<boolean>(given, 'api', call),
  };
}

function keyOf(message?: Message): IdNeed | undefined {
  const id = message?.fields.get('id');
  return message && (id?.isBound ? (id.isOptional ? 'optional' : 'required') : 'none');
}
