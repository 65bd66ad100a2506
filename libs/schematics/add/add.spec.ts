import { parse } from 'jsonc-parser';
import ts from 'typescript';
import { APP_MODULE, MemoryApp } from '../../../test/packaging/memory-app.js';
import { descendants } from '../app/sources.js';
import { App } from '../app/app.js';
import { add, slice } from '../index.js';
import { packageManagerOf, rangeFor } from './peers.js';

const MODULE = 'src/app.module.ts';

const added = (files?: Record<string, string | Buffer>) => new MemoryApp(files).run(add({}));

/** The items of the module's `imports`, without their arguments. */
function importsIn(code: string) {
  expect(ts.transpileModule(code, { reportDiagnostics: true }).diagnostics).toEqual([]);
  const file = ts.createSourceFile('a.ts', code, ts.ScriptTarget.Latest, true);
  const lists = descendants(file, ts.isPropertyAssignment).filter(
    ({ name }) => name.getText() === 'imports',
  );
  expect(lists).toHaveLength(1);
  const { elements } = lists[0].initializer as ts.ArrayLiteralExpression;
  return elements.map((item) => item.getText().split('(')[0]);
}

describe('nest add', () => {
  it('wires in the module, the collection, the assets and a layout', async () => {
    const app = await added();
    expect(app.code(MODULE)).toContain(
      "FeatureFoldersModule.forRoot({ root: join(import.meta.dirname, 'features'), import: (url) => import(url), api: { prefix: 'api', default: false }, })",
    );
    expect(JSON.parse(app.read('nest-cli.json'))).toMatchObject({
      collection: 'nestjs-feature-folders',
      compilerOptions: {
        assets: [
          '*.hbs',
          '*.css',
          '*.client.js',
          'locales/*.json',
          '*.{png,jpg,jpeg,gif,webp,svg,woff2}',
        ].map((end) => ({
          include: `features/**/${end}`,
          watchAssets: true,
        })),
      },
    });
    expect(app.namesIn('src/features')).toEqual(['shared/layout.css', 'shared/layout.hbs']);
  });

  it('changes nothing the second time, not even an edited layout', async () => {
    const app = await added();
    app.write('src/features/shared/layout.hbs', 'Mine');
    const before = new Map(app.files);
    expect((await app.run(add({}))).files).toEqual(before);
  });

  it('adds DbModule once TypeORM is there', async () => {
    const app = await added();
    app.write('src/db.ts', 'export const db = TypeOrmModule.forRootAsync({});');
    await app.run(add({}));
    await app.run(add({}));
    expect(importsIn(app.read(MODULE))).toEqual([
      'FeatureFoldersModule.forRoot',
      'DbModule.forRoot',
    ]);
  });

  it.each([
    ['{}', []],
    ['{ providers: [] }', []],
    ['{ imports: [A, B] }', ['A', 'B']],
    ['{ imports: [A,] }', ['A']],
    ['{ imports: [\n A // The last one.\n] }', ['A']],
    ['{ imports: [\n // None yet.\n] }', []],
    ['{ imports }', ['...imports']],
    ['{ imports: on ? [A] : [] }', ['...on ? [A] : []']],
  ])('keeps what @Module(%j) has', async (metadata, kept) => {
    const code = `import { Module } from '@nestjs/common'  // Nest\n@Module(${metadata})\nexport class AppModule {}`;
    const after = (await added({ [MODULE]: code })).read(MODULE);
    expect(importsIn(after)).toEqual([...kept, 'FeatureFoldersModule.forRoot']);
    for (const comment of code.match(/.{3}\/\/.*/g)!) expect(after).toContain(comment.slice(3));
  });

  it('says what to add to a module that it cannot edit', async () => {
    const code = '@Module({ ...shared }) export class AppModule {}';
    await expect(added({ [MODULE]: code })).rejects.toThrow(
      /Add this.*\nFeatureFoldersModule\.forRoot/,
    );
  });

  it.each(['utf8', 'utf16le'] as const)(
    'keeps a byte-order mark and CRLF in %s',
    async (encoding) => {
      const saved = (text: string) =>
        Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, encoding);
      const plain = new MemoryApp();
      const app = await added(
        Object.fromEntries([...plain.files].map(([path, bytes]) => [path, saved(String(bytes))])),
      );
      await plain.run(add({}));
      for (const path of [MODULE, 'nest-cli.json'])
        expect(app.files.get(path)).toEqual(saved(plain.read(path)));
    },
  );

  it('keeps the bytes of a legacy code page', async () => {
    const app = await added({ [MODULE]: Buffer.from(`// Café\n${APP_MODULE}`, 'latin1') });
    expect(app.files.get(MODULE)!.toString('latin1')).toMatch(/^\/\/ Café\n[^]*FeatureFolders/);
  });

  it("keeps comments, assets and another collection in the CLI's settings", async () => {
    const settings =
      '{\n\t// Ours\n\t"collection": "ours",\n\t"compilerOptions": { "assets": ["*.proto",] },\n}';
    const app = await added({ 'nest-cli.json': settings });
    const { collection, compilerOptions } = parse(app.read('nest-cli.json'));
    expect([collection, compilerOptions.assets[0], compilerOptions.assets.length]).toEqual([
      'ours',
      '*.proto',
      6,
    ]);
    expect(app.read('nest-cli.json')).toContain('\t// Ours');
    expect(app.warnings).toEqual([expect.stringContaining('nest g -c nestjs-feature-folders')]);
  });

  it('names a module that has a syntax error', async () => {
    await expect(added({ [MODULE]: `${APP_MODULE}}` })).rejects.toThrow(`cannot read ${MODULE}`);
  });

  it('takes a null sourceRoot for the usual one', async () => {
    const app = await added({ 'nest-cli.json': '{ "sourceRoot": null }' });
    expect(app.namesIn('src/features')).toContain('shared/layout.hbs');
  });

  it('names the line of broken JSON', async () => {
    await expect(added({ 'nest-cli.json': '{\n"a" 1}' })).rejects.toThrow(
      'nest-cli.json is not valid JSON at line 2',
    );
  });

  it('edits the module that a project of a monorepo starts', async () => {
    const app = new MemoryApp({
      'nest-cli.json': JSON.stringify({ projects: { shop: { sourceRoot: 'apps/shop/src' } } }),
      'apps/shop/src/main.ts': "import { Shop } from './core/shop'; NestFactory.create(Shop);",
      'apps/shop/src/core/shop.ts': APP_MODULE.replace('AppModule', 'Shop'),
    });
    await app.run(add({ sourceRoot: 'apps/shop/src' }));
    expect(importsIn(app.read('apps/shop/src/core/shop.ts'))).toEqual([
      'FeatureFoldersModule.forRoot',
    ]);
    expect(app.read(MODULE)).toBe(APP_MODULE);
    const [first] = JSON.parse(app.read('nest-cli.json')).projects.shop.compilerOptions.assets;
    expect(first.include).toBe('core/features/**/*.hbs');
  });
});

describe('nest add and the toolchain', () => {
  const cli = (compilerOptions: object) => ({
    'nest-cli.json': JSON.stringify({ compilerOptions }),
  });
  const manifest = (changes: object) => {
    const usual = JSON.parse(new MemoryApp().read('package.json'));
    return { 'package.json': JSON.stringify({ ...usual, ...changes }) };
  };
  async function read<T>(files: Record<string, string>, ask: (app: App) => T) {
    let answer: T | undefined;
    await new MemoryApp(files).run((tree) => void (answer = ask(new App(tree))));
    return answer;
  }

  it('has SWC keep class fields, in the file that the builder names', async () => {
    const transform = { useDefineForClassFields: true };
    const plain = await added(cli({ builder: 'swc' }));
    expect(JSON.parse(plain.read('.swcrc'))).toEqual({ jsc: { transform } });
    const builder = { type: 'swc', options: { swcrcPath: 'own.json' } };
    const own = await added({ ...cli({ builder }), 'own.json': '{ "minify": true }' });
    expect(JSON.parse(own.read('own.json'))).toEqual({ minify: true, jsc: { transform } });
  });

  it.each([
    ['./src', "root: join(import.meta.dirname, 'features')"],
    ['.', "root: join(import.meta.dirname, import.meta.rspackVersion ? 'src' : '', 'features')"],
  ])('gives Rspack its modules and its views, with the rootDir %s', async (rootDir, root) => {
    const config = JSON.stringify({ compilerOptions: { rootDir } });
    const app = await added({ ...cli({ builder: 'rspack' }), 'tsconfig.build.json': config });
    expect(app.code(MODULE).replace(/\( /g, '(').replace(/, \)/g, ')')).toContain(root);
    expect(app.code(MODULE)).toMatch(/^\/\/\/ <reference .*modules: import\.meta\.glob/);
    await app.run(add({}));
    await app.run(slice({ name: 'orders/ship' }));
    expect(app.namesIn('src/features')).toContain('orders/ship/ship.hbs');
    expect(app.warnings).toEqual([]);
  });

  it('says that webpack needs the option modules', async () => {
    const { warnings } = await added(cli({ webpack: true }));
    expect(warnings).toEqual([expect.stringMatching(/^webpack bundles.*option modules/)]);
  });

  it('lets Jest load ESM', async () => {
    const scripts = { test: 'jest', cover: 'jest --coverage', other: 'jest-preview' };
    const app = await added(manifest({ type: 'commonjs', scripts }));
    const test = 'node --experimental-vm-modules node_modules/jest/bin/jest.js';
    expect(JSON.parse(app.read('package.json')).scripts).toEqual({
      ...scripts,
      ...{ test, cover: `${test} --coverage` },
    });
    expect(app.warnings).toEqual([expect.stringContaining('Node 24.9')]);
  });

  it.each([
    ['^11.0.1', '^11.0.0'],
    ['12.3.0', '^12.0.0'],
    ['latest', '^12.0.0'],
  ])('gives Nest %s the peers %s', async (nest, range) => {
    const files = manifest({ dependencies: { '@nestjs/core': nest } });
    expect(await read(files, (app) => rangeFor(app, '^11.0.0 || ^12.0.0'))).toBe(range);
  });

  it.each([
    ['npm', {}],
    ['pnpm', { 'pnpm-lock.yaml': '' }],
    ['yarn', manifest({ packageManager: 'yarn@4.1.0' })],
  ])('installs with %s', async (name, files) => {
    expect(await read(files, packageManagerOf)).toBe(name);
  });

  it('takes paths as Windows writes them', async () => {
    const setUp = String.raw`FeatureFoldersModule.forRoot({ root: join(__dirname, 'web\\slices') })`;
    const app = new MemoryApp({
      'nest-cli.json': JSON.stringify({ sourceRoot: String.raw`apps\shop` }),
      'apps/shop/app.module.ts': APP_MODULE.replace('[]', `[${setUp}]`),
    });
    await app.run(add({}));
    await app.run(slice({ name: String.raw`orders\ship` }));
    expect(app.namesIn('apps/shop/web/slices')).toContain('orders/ship/ship.hbs');
    expect(app.read('nest-cli.json')).toContain('"web/slices/**/*.hbs"');
  });
});
