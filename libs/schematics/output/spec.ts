import type { App } from '../app/app.js';
import { blocks, lines } from './code.js';

export interface SpecParts {
  readonly tests: readonly (string | false)[];
  /** In place of `describe`. */
  readonly describe?: string;
  /** Code above the suite. */
  readonly head?: string;
  readonly variables?: string;
  readonly modules?: string;
  /** Code before the app starts, and after it has closed. */
  readonly before?: string;
  readonly after?: string;
}

/** A test that serves the slices of its own folder, and no others, on a free local port. */
export function specOf(app: App, folder: string, parts: SpecParts): string {
  const isFastify = app.has('@nestjs/platform-fastify') && !app.has('@nestjs/platform-express');
  const tests = blocks(parts.tests);
  const get = '  const get = async (path: string) => fetch(`${await app.getUrl()}${path}`);';
  const suite = `${parts.describe ?? 'describe'}('${folder}', () => {
  ${lines('let root: string;', '  let app: INestApplication;', '  let mediator: Mediator;', parts.variables)}

${blocks(tests.includes('await get(') && get, '  beforeAll(async () => {')}
    ${lines(parts.before, '// A root with this folder alone: other slices, and a layout that links to them, stay out.')}
    root = await mkdtemp(join(tmpdir(), 'features-'));
    const copy = join(root, '${folder}');
    await cp(${app.dirname}, copy, { recursive: true });
    const module = await Test.createTestingModule({
      imports: [
        ${lines(parts.modules, 'FeatureFoldersModule.forRoot({')}
          root,
          import: (url) => import(url.replace(pathToFileURL(copy).href, '.')),
          api: { prefix: 'api' },
        }),
      ],
    }).compile();
    app = module.createNestApplication(${isFastify ? 'new FastifyAdapter()' : ''});
    await app.listen(0, '127.0.0.1');
    mediator = app.get(Mediator);
  }, 60_000);

  afterAll(async () => {
    await app?.close();
    ${lines(parts.after, 'await rm(root, { recursive: true });')}
  });

${tests}
});`;
  return blocks(parts.head, suite);
}

/** A test that a page is served, and has some text. */
export function pageTest(title: string, path: string, text: string): string {
  return `  it('${title}', async () => {
    const response = await get(${path});
    expect(response.status).toBe(200);
    expect(await response.text()).toContain(${text});
  });`;
}
