import type { Rule, SchematicContext, Tree } from '@angular-devkit/schematics';
import { posix } from 'node:path';

export const APP_MODULE = `import { Module } from '@nestjs/common';
import { AppService } from './app.service.js';

@Module({
  imports: [],
  providers: [AppService],
})
export class AppModule {}
`;

/**
 * A small app for the schematics' unit specs. It stands in for the devkit's tree, which Jest cannot
 * load before Node 24; the packaging suite runs the real one.
 */
export class MemoryApp {
  readonly files = new Map<string, Buffer>();
  readonly warnings: string[] = [];

  constructor(files: Record<string, string | Buffer> = {}) {
    const peers =
      '@nestjs/common @nestjs/core @nestjs/cqrs class-transformer class-validator reflect-metadata rxjs';
    const dependencies = Object.fromEntries(peers.split(' ').map((name) => [name, '*']));
    const usual = {
      'package.json': JSON.stringify({ type: 'module', dependencies }, null, 2),
      'nest-cli.json': '{\n  "collection": "@nestjs/schematics",\n  "sourceRoot": "src"\n}\n',
      'src/app.module.ts': APP_MODULE,
    };
    for (const [path, text] of Object.entries({ ...usual, ...files })) this.write(path, text);
  }

  read(path: string) {
    return this.files.get(path)!.toString();
  }

  /** With each run of white space as one space, whatever Prettier made of it. */
  code(path: string) {
    return this.read(path).replace(/\s+/g, ' ');
  }

  write(path: string, text: string | Buffer) {
    this.files.set(path, Buffer.from(text));
  }

  namesIn(folder: string) {
    const paths = [...this.files.keys()].filter((path) => path.startsWith(`${folder}/`));
    return paths.map((path) => path.slice(folder.length + 1)).sort();
  }

  async run(rule: Rule) {
    const getDir = (folder: string): object => {
      const names = this.namesIn(folder);
      const inner = names.filter((name) => name.includes('/'));
      return {
        path: `/${folder}`,
        subfiles: names.filter((name) => !inner.includes(name)),
        subdirs: [...new Set(inner.map((name) => name.split('/')[0]))],
        dir: (name: string) => getDir(posix.join(folder, name)),
      };
    };
    const read = (path: string) => this.files.get(path.replace(/^\//, '')) ?? null;
    const write = this.write.bind(this);
    const exists = (path: string) => read(path) !== null;
    const tree = { getDir, read, exists, create: write, overwrite: write };
    const logger = { warn: (text: string) => this.warnings.push(text) };
    await rule(tree as unknown as Tree, { logger } as unknown as SchematicContext);
    return this;
  }
}
