import type { INestApplication, ModuleMetadata } from '@nestjs/common';
import { Command, CommandHandler, QueryHandler } from '@nestjs/cqrs';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { NodeAdapter } from '@nestjs/platform-node';
import { Test } from '@nestjs/testing';
import {
  Feature,
  FeatureFoldersModule,
  type FeatureFoldersOptions,
  type FeatureOptions,
  MediatedController,
} from 'nestjs-feature-folders';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Client } from './client.js';

export const ADAPTER_TYPES = {
  express: ExpressAdapter,
  fastify: FastifyAdapter,
  node: NodeAdapter,
};
export const ADAPTERS = ['express', 'fastify', 'node'] as const;

/** By path from the features folder: a file's content, or the classes that it exports. */
export type Files = Record<string, string | Buffer | object[]>;

export interface AppOptions extends Partial<FeatureFoldersOptions> {
  adapter?: (typeof ADAPTERS)[number];
  module?: ModuleMetadata;
  setUp?: (app: INestApplication) => unknown;
}

const open: (() => Promise<void>)[] = [];

afterAll(async () => {
  for (const close of open.splice(0).reverse()) await close();
});

/** Runs when the test file ends, the last one first. */
export function whenDone(close: () => Promise<void>) {
  open.push(close);
}

export function writeFiles(files: Files, root = join(tempFolder(), 'src/features')) {
  const modules: Record<string, object> = {};
  mkdirSync(root, { recursive: true });
  for (const [path, content] of Object.entries(files)) {
    if (Array.isArray(content)) {
      modules[path] = { ...content };
    } else {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), content);
    }
  }
  return { root, modules };
}

export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'feature-folders-'));
  open.push(async () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Serves the files on a free loopback port until the test file ends. */
export async function startApp(files: Files, options: AppOptions = {}) {
  const { adapter = 'express', module = {}, setUp, ...rest } = options;
  const { root, modules } = writeFiles(files);
  const features = FeatureFoldersModule.forRoot({ root, modules, api: { prefix: 'api' }, ...rest });
  const imports = [...(module.imports ?? []), features];
  return { root, ...(await serve({ ...module, imports }, { adapter, setUp })) };
}

export async function serve(
  module: ModuleMetadata,
  { adapter = 'express', setUp }: AppOptions = {},
) {
  const compiled = await Test.createTestingModule(module).compile();
  const app = compiled.createNestApplication(new ADAPTER_TYPES[adapter]() as ExpressAdapter, {
    logger: false,
    forceCloseConnections: true,
  });
  open.push(() => app.close().catch(() => undefined));
  await setUp?.(app);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  return { app, url, client: new Client(url) };
}

export function handler<M>(message: new () => M, execute: (message: M) => unknown) {
  class Handler {
    async execute(given: M) {
      return execute(given);
    }
  }
  (message.prototype instanceof Command ? CommandHandler : QueryHandler)(message as never)(Handler);
  return Handler;
}

export function controller(options: FeatureOptions = {}) {
  class SliceController extends MediatedController {}
  Feature(options)(SliceController);
  return SliceController;
}

/** The classes of a slice whose handlers are plain functions. */
export function slice<Q, C>(
  options: FeatureOptions & { query?: new () => Q; command?: new () => C },
  onQuery: (query: Q) => unknown = (query) => query,
  onCommand: (command: C) => unknown = (command) => command,
) {
  const { query, command } = options;
  return [
    controller(options),
    ...(query ? [query, handler(query, onQuery)] : []),
    ...(command ? [command, handler(command, onCommand)] : []),
  ];
}
