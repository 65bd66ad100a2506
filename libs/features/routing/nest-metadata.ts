import {
  Controller,
  type ControllerOptions,
  HttpCode,
  Injectable,
  Render,
  RequestMapping,
  RequestMethod,
  Res,
  UseGuards,
  type VERSION_NEUTRAL,
} from '@nestjs/common';
import { MetadataScanner } from '@nestjs/core';
import { type Class, isClass, metadataKeyOf, metadataKeysOf } from '../../common/index.js';
import { joinPath } from './join-path.js';

export type Version = string | typeof VERSION_NEUTRAL | (string | typeof VERSION_NEUTRAL)[];

/** One route method of any controller. */
export interface Mapping {
  readonly name: string;
  readonly method: RequestMethod;
  /** The controller's path and the method's, joined, in each combination. */
  readonly paths: readonly string[];
  readonly version?: Version;
  readonly host?: unknown;
}

const onMethod = (decorator: MethodDecorator) => (target: object) =>
  decorator({}, 'probe', { value: target });

const CONTROLLER = metadataKeyOf(true, Controller());
const INJECTABLE = metadataKeyOf(true, Injectable());
const PATH = metadataKeyOf('probe', Controller('probe'));
const HOST = metadataKeyOf('probe', Controller({ host: 'probe' }));
const VERSION = metadataKeyOf('probe', Controller({ version: 'probe' }));
const [GUARDS] = metadataKeysOf(UseGuards({ canActivate: () => true }));
const RENDER = metadataKeyOf('probe', onMethod(Render('probe')));
const STATUS = metadataKeyOf(299, onMethod(HttpCode(299)));
const METHOD = metadataKeyOf(
  RequestMethod.PUT,
  onMethod(RequestMapping({ method: RequestMethod.PUT })),
);
export const ROUTE_KEYS = metadataKeysOf(onMethod(RequestMapping()));

class Plain {}
class Passthrough {}
Res()(Plain.prototype, 'probe', 0);
Res({ passthrough: true })(Passthrough.prototype, 'probe', 0);
const [ARGUMENTS] = Reflect.getOwnMetadataKeys(Plain, 'probe') as unknown[];
const [RESPONSE] = Object.keys(Reflect.getOwnMetadata(ARGUMENTS, Plain, 'probe') as object);
const PASSTHROUGH: unknown = Reflect.getOwnMetadataKeys(Passthrough, 'probe').find(
  (key) => key !== ARGUMENTS,
);

export function isController(type: object): boolean {
  return Reflect.hasOwnMetadata(CONTROLLER, type);
}

export function isInjectable(type: object): boolean {
  return Reflect.hasOwnMetadata(INJECTABLE, type);
}

export function guardsOf(controller: Class): unknown[] {
  return (Reflect.getMetadata(GUARDS, controller) as unknown[] | undefined) ?? [];
}

export function setGuards(controller: Class, guards: unknown[]): void {
  Reflect.defineMetadata(GUARDS, guards, controller);
}

export function pathOfController(controller: Class): ControllerOptions['path'] {
  return Reflect.getMetadata(PATH, controller) as ControllerOptions['path'];
}

export function setPathOfController(controller: Class, path: string[]): void {
  Reflect.defineMetadata(PATH, path, controller);
}

/** The controllers and providers that a module lists. */
export function declaredBy(module: unknown): unknown[] {
  if (!isClass(module)) return [];
  const listed = (key: string): unknown[] => (Reflect.getMetadata(key, module) as unknown[]) ?? [];
  return [...listed('controllers'), ...listed('providers')];
}

/** The path that `RouterModule` gave a module: the only text that Nest records on one. */
export function modulePathOf(module: object): string {
  const values = Reflect.getOwnMetadataKeys(module).map((key): unknown =>
    Reflect.getOwnMetadata(key, module),
  );
  return values.findLast((value) => typeof value === 'string') ?? '';
}

export function methodsOf(controller: Class): [name: string, method: object][] {
  const prototype = controller.prototype as Record<string, object>;
  return new MetadataScanner().getAllMethodNames(prototype).map((name) => [name, prototype[name]]);
}

export function templateOf(method: object): string | undefined {
  return Reflect.getMetadata(RENDER, method) as string | undefined;
}

export function statusOf(method: object): number | undefined {
  return Reflect.getMetadata(STATUS, method) as number | undefined;
}

export function mappingsOf(controller: Class): Mapping[] {
  const read = <T>(key: unknown, target: object): T | undefined =>
    Reflect.getMetadata(key, target) as T | undefined;
  const pathsOf = (target: object): string[] =>
    [read<string | string[]>(PATH, target) ?? []].flat();
  return methodsOf(controller)
    .filter(([, method]) => Reflect.hasMetadata(PATH, method))
    .map(([name, method]) => ({
      name,
      method: read<RequestMethod>(METHOD, method)!,
      paths: pathsOf(controller).flatMap((base) =>
        pathsOf(method).map((path) => joinPath(base, path)),
      ),
      version: read<Version>(VERSION, method) ?? read<Version>(VERSION, controller),
      host: read(HOST, controller),
    }));
}

/** The indexes of a method's decorated parameters. */
export function decoratedParameters(controller: Class, name: string): number[] {
  const found = (Reflect.getMetadata(ARGUMENTS, controller, name) ?? {}) as object;
  return Object.values(found).map(({ index }: { index: number }) => index);
}

/** Whether a method has `@Res()` with no passthrough, and so means to answer by itself. */
export function takesOverResponse(controller: Class, name: string): boolean {
  const found = (Reflect.getMetadata(ARGUMENTS, controller, name) ?? {}) as object;
  const isResponse = (key: string): boolean => key.replace(/\d+$/, '0') === RESPONSE;
  return Object.keys(found).some(isResponse) && !Reflect.getMetadata(PASSTHROUGH, controller, name);
}
