import { join } from 'node:path';
import type { Compiler } from '../../libs/cli/code/compiler.js';
import { run } from '../../libs/cli/run.js';
import { tempFolder } from '../support/app.js';
import { eventually } from '../support/eventually.js';
import { code, lazy, Workspace } from './workspace.js';

const VIEW = 'src/features/notes/show/show.hbs';
const SLICE = 'src/features/notes/show/show.ts';
const MODULE = 'src/app.module.ts';

const moduleWith = (options: string, more = '') =>
  code(`\nexport const imports = [FeatureFoldersModule.forRoot({ ${options} }), ${more}];`);
const ROOT = "root: join(__dirname, 'features')";

const small = lazy(
  () =>
    new Workspace({
      [MODULE]: moduleWith(ROOT),
      [SLICE]: code(`
export class ShowNote extends Query<{ text: string }> { @IsInt() id: number; }
@QueryHandler(ShowNote) export class ShowHandler {}
@Feature({ query: ShowNote }) export class ShowController extends MediatedController {}`),
      [VIEW]: '{{text}}',
    }),
);

describe('the command line', () => {
  it('exits with 0 when all is well, from any folder of the app', async () => {
    expect(await small().run(['check'], join(small().folder, 'src/features'))).toEqual({
      status: 0,
      out: 'Checked 1 slice and 1 template: no findings.',
      error: '',
    });
  });

  it('exits with 1, and prints a line for each finding', async () => {
    const { status, out } = await small().with({ [VIEW]: '\n {{txet}}' }, () =>
      small().run(['check']),
    );
    expect([status, ...out.split('\n')]).toEqual([
      1,
      `${VIEW}:2:4: error (field): { text: string; } has no field "txet". Did you mean "text"?`,
      'Checked 1 slice and 1 template: 1 finding.',
    ]);
  });

  it('prints the routes as a table, with the prefixes that flags give', async () => {
    const { out } = await small().run(['routes', '--api', 'rest', '--prefix', 'app']);
    expect(out.split('\n')).toEqual([
      'Verb  URL                       Message   Handler      View      Folder',
      'GET   /app/notes/show/:id       ShowNote  ShowHandler  show.hbs  notes/show',
      'GET   /app/rest/notes/:id/show  ShowNote  ShowHandler  -         notes/show',
    ]);
  });

  it('has a help, which needs no app', async () => {
    const { status, out } = await small().run(['--help'], tempFolder());
    expect([status, out]).toEqual([0, expect.stringMatching(/^Usage: feature-folders/)]);
  });

  it.each([
    ['', {}, 'Name a command: check or routes.'],
    ['chekc', {}, 'There is no command "chekc". Did you mean "check"?'],
    ['check --jsno', {}, 'There is no option --jsno. Did you mean "--json"?'],
    ['check --root', {}, 'argument missing'],
    ['check src', {}, 'check takes no "src".'],
    ['routes --watch', {}, '--watch is for check alone.'],
    ['check --area blog', {}, 'Give a prefix and a folder'],
    ['check -p nowhere', {}, 'nowhere does not exist.'],
    ['check -p src', {}, 'There is no nest-cli.json or tsconfig.json in'],
    ['check --root nowhere', {}, 'nowhere does not exist.'],
    ['check --root other', { 'other/a.js': '' }, 'The tsconfig includes no file in'],
    ['check', { 'nest-cli.json': '{\n"a" 1 }' }, 'nest-cli.json:2 is not valid JSON'],
    [
      'check',
      { 'nest-cli.json': '{"compilerOptions":{"tsConfigPath":"x.json"}}' },
      'x.json does not exist.',
    ],
    ['check', { 'tsconfig.json': '{\n"a": [ }' }, 'tsconfig.json:2: '],
    ['check', { 'tsconfig.json': '{ "extends": "./gone.json" }' }, 'gone.json'],
    ['check', { 'tsconfig.json': '{ "include": ["gone"] }' }, 'No inputs were found'],
    ['check', { [MODULE]: '' }, 'No call of FeatureFoldersModule.forRoot was found.'],
    ['check', { [MODULE]: '\n/* forRoot()' }, 'app.module.ts:2: '],
    [
      'check',
      { [MODULE]: moduleWith(ROOT, "FeatureFoldersModule.forRoot({ root: '/b' })") },
      'several apps',
    ],
  ])('exits with 2 for "%s" with %j', async (args, files, message) => {
    const result = await small().with(files, () => small().run(args.split(' ').filter(Boolean)));
    expect(result).toEqual({ status: 2, out: '', error: expect.stringContaining(message) });
  });

  it("takes the tsconfig that nest-cli.json names, and runs none of the app's code", async () => {
    const tsconfig = small().read('tsconfig.json');
    const files = {
      'nest-cli.json': '\uFEFF{ // Ours\r\n"compilerOptions": { "tsConfigPath": "app.json" }, }',
      'app.json': Buffer.from(`\uFEFF/* Ours */\r\n${tsconfig.replace(/}$/, ',}')}`, 'utf16le'),
      'tsconfig.json': 'broken',
      [SLICE]: (text: string) => `${text}\nthrow new Error('It ran.');`,
      [MODULE]: moduleWith("root: join(process.cwd(), 'dist', 'features')"),
    };
    expect(await small().check(files)).toEqual({
      slices: 1,
      templates: 1,
      findings: [],
      notes: [],
    });
  });

  it('follows the options that say where views are', async () => {
    const views = `{ locations: ['{folder}/ui/{name}'], sources: [folderViews(join(__dirname, 'skin')), memoryViews({})], engine: { extension: '.eta', compile } }`;
    const { findings, notes } = await small().check({
      [MODULE]: moduleWith(`${ROOT}, views: ${views}`),
      [VIEW]: null,
      'src/features/notes/show/ui/other.eta': '<%= it %>',
      'src/skin/notes/show/ui/show.hbs': '{{txet}} {{> other}} {{> stored-banner}}',
    });
    expect(findings).toMatchObject([{ file: 'src/skin/notes/show/ui/show.hbs', nearest: 'text' }]);
    expect(notes.map(({ message }) => message)).toEqual([
      'Only Handlebars templates are checked.',
      'The partial "stored-banner" was not found. It passes, as it may come from a source that is not read.',
    ]);
  });

  it('says which options it cannot work out, and takes them from flags', async () => {
    const area = "FeatureFoldersModule.forFeature({ root: process.env.A!, prefix: 'blog' })";
    const files = {
      [MODULE]: moduleWith('root: process.env.B!, api: { prefix: process.env.C }', area),
      'src/blog/posts/posts.ts': code('\n@Feature() export class PostsController {}'),
      'src/blog/posts/posts.hbs': '',
      [VIEW]: '{{url "blog/posts"}}',
    };
    await small().with(files, async () => {
      const { findings, notes } = await small().check();
      expect(findings).toEqual([]);
      expect(notes.map(({ message }) => message).sort()).toEqual([
        expect.stringContaining('The option api.prefix'),
        expect.stringContaining('The root is only known'),
        expect.stringContaining('Give --area'),
        expect.stringContaining('There is no slice "blog/posts". It passes'),
      ]);
      const flags = ['--root', 'src/features', '--area', 'blog=src/blog', '--api', 'v2'];
      expect(await small().check({}, ...flags)).toEqual({
        slices: 2,
        templates: 2,
        findings: [],
        notes: [],
      });
    });
  });

  it('lets pass what a plugin may add, but not a slip in a name of its own', async () => {
    const { findings, notes } = await small().check({
      'src/node_modules/blog/package.json':
        '{ "peerDependencies": { "nestjs-feature-folders": "*" } }',
      'src/node_modules/blog/index.d.ts': 'export class BlogModule {}',
      [MODULE]: (text) => `import { BlogModule } from 'blog';${text}`,
      [VIEW]: '{{url "blog/posts"}} {{markdown text}} {{@theme}}\n{{url "notes/list"}}',
    });
    expect(findings).toMatchObject([{ line: 2, kind: 'link' }]);
    expect(notes.map(({ message }) => message.split('. ')[1])).toEqual(
      Array(3).fill('It passes, as it may come from blog.'),
    );
  });

  it('checks again after each change, and outlives a broken tsconfig', async () => {
    const workspace = small();
    const stop = new AbortController();
    let last = '';
    const say = (text: string) => void (last = text);
    const terminal = { cwd: workspace.folder, out: say, error: say, signal: stop.signal };
    const running = run(['check', '--watch', '--json'], terminal, workspace as unknown as Compiler);
    const shows = (text: string) => eventually(async () => expect(last).toContain(text));
    try {
      await shows('"findings":[]');
      await workspace.with({ [SLICE]: (text) => text.replace('text:', 'body:') }, () =>
        shows('"nearest":"body"'),
      );
      await workspace.with({ 'tsconfig.json': '{' }, () => shows('tsconfig.json:1'));
      await workspace.with({ 'src/features/new/deep/a.hbs': '' }, async () => {
        await shows('new/deep/a.hbs');
        workspace.write({ 'src/features/new/deep/a.hbs': '{{#a}}' });
        await shows('"kind":"syntax"');
      });
      await shows('"findings":[]');
    } finally {
      stop.abort();
    }
    expect(await running).toBe(0);
  });
});
