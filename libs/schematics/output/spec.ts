import { SetupError } from '../../common/index.js';
import type { App } from '../app/app.js';
import { pathOf } from '../app/sources.js';
import { blocks } from './code.js';
import type { Origin } from './imports.js';

/** A test of a folder's slices, in the app's real module. */
export function specOf(app: App, folder: string, tests: readonly (string | false)[]): string {
  return `describe('${folder}', () => {
  let fixture: SliceFixture;

  beforeAll(async () => {
    fixture = await SliceFixture.start(${rootName(app)});
  }, 60_000);
  beforeEach(() => fixture.reset());
  afterAll(() => fixture?.close());

${blocks(tests)}
});`;
}

/** What a test imports from the app. */
export function specNames(app: App): [string, Origin][] {
  const { rootModule, sources } = app;
  const [from, exported] = [pathOf(rootModule), sources.exportNameOf(rootModule)];
  if (exported) return [[rootName(app), { from, exported }]];
  throw new SetupError(
    `Export ${rootName(app)} from ${from}, so that a test can start it, or pass --no-spec.`,
  );
}

function rootName({ rootModule }: App): string {
  return rootModule.name?.text ?? 'AppModule';
}

/** A test that a page's form is taken. */
export function formTest(path: string, check: string): string {
  return `  it('takes the form', async () => {
    const form = await fixture.open('${path}');
    const next = await form.submit({ note: 'By form' });
    ${check}
  });`;
}
