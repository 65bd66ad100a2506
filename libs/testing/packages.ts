import type { AbstractHttpAdapter } from '@nestjs/core';
import { createRequire } from 'node:module';
import { SetupError } from '../common/index.js';

const PLATFORMS = [
  ['@nestjs/platform-express', 'ExpressAdapter'],
  ['@nestjs/platform-fastify', 'FastifyAdapter'],
  ['@nestjs/platform-node', 'NodeAdapter'],
];

export function isInstalled(name: string): boolean {
  try {
    createRequire(import.meta.url).resolve(name);
    return true;
  } catch (error) {
    return (error as { code?: string }).code === 'ERR_PACKAGE_PATH_NOT_EXPORTED';
  }
}

export async function defaultAdapter(): Promise<AbstractHttpAdapter> {
  const [name, adapter] = PLATFORMS.find(([name]) => isInstalled(name)) ?? [];
  if (!name)
    throw new SetupError(
      'SliceFixture finds no HTTP platform. Install @nestjs/platform-express, or pass the option adapter.',
    );
  const platform = (await import(name)) as Record<string, new () => AbstractHttpAdapter>;
  return new platform[adapter]();
}
