import type { INestApplicationContext } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import type { AbstractClass } from '../common/index.js';

/** The app's providers of a class, whatever their tokens. */
export function instancesOf<T>(app: INestApplicationContext, type: AbstractClass<T>): T[] {
  const instances = [...app.get(ModulesContainer).values()]
    .flatMap(({ providers }) => [...providers.values()])
    .map(({ instance }): unknown => instance);
  return [...new Set(instances)].filter((instance): instance is T => instance instanceof type);
}
