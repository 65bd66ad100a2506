import { jest } from '@jest/globals';
import { strToU8, zipSync } from 'fflate';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, posix, win32 } from 'node:path';
import * as url from 'node:url';

// The code gets Windows' rules for paths and URLs, and a drive C: that is a temporary folder.

const drive = fs.mkdtempSync(join(tmpdir(), 'drive-'));
const APP = String.raw`C:\My app #1`;
const ROOT = String.raw`${APP}\dist\features`;

function onDrive(path: string) {
  expect(path).toMatch(/^C:\\[^/]*$/);
  return join(drive, ...path.split('\\').slice(1));
}

function write(path: string, content: string | Uint8Array = '') {
  fs.mkdirSync(dirname(onDrive(path)), { recursive: true });
  fs.writeFileSync(onDrive(path), content);
}

const reads = ['readdirSync', 'readFileSync', 'realpathSync', 'statSync'] as const;
jest.unstable_mockModule('node:path', () => ({ ...win32, posix }));
jest.unstable_mockModule('node:url', () => ({
  ...url,
  pathToFileURL: (path: string) => url.pathToFileURL(path, { windows: true }),
}));
jest.unstable_mockModule('node:fs', () => ({
  ...fs,
  ...Object.fromEntries(
    reads.map((name) => [name, (path: string, how: any) => (fs[name] as any)(onDrive(path), how)]),
  ),
}));

const { isWithin, shortPath } = await import('../../common/index.js');
const { folderViews, zipViews } = await import('../../views/index.js');
const { loadFiles } = await import('./load-files.js');

const CODE_URL = 'file:///C:/My%20app%20%231/dist/features/users/edit/edit.js';

beforeAll(() => {
  for (const name of ['edit.js', 'edit.spec.js', 'edit.hbs', String.raw`__mocks__\db.js`]) {
    write(`${ROOT}\\users\\edit\\${name}`);
  }
});
beforeEach(() => void jest.spyOn(process, 'cwd').mockReturnValue(APP));
afterEach(() => jest.restoreAllMocks());
afterAll(() => fs.rmSync(drive, { recursive: true }));

describe('on Windows', () => {
  it.each([ROOT, `${ROOT}\\`])('code under %s is imported by its URL', async (root) => {
    const files = await loadFiles({ root, import: async (from) => ({ from }) });
    expect(files).toEqual([{ path: 'users/edit/edit.js', exports: [CODE_URL] }]);
  });

  it('a loader that was compiled to require() gets the path', async () => {
    const require = async (from: string) => {
      if (!from.startsWith('file:')) return { from };
      throw Object.assign(new Error(`Cannot find module '${from}'`), { code: 'MODULE_NOT_FOUND' });
    };
    const [{ exports }] = await loadFiles({ root: ROOT, import: require });
    expect(exports).toEqual([String.raw`${ROOT}\users\edit\edit.js`]);
  });

  it.each([
    String.raw`${ROOT}\users\edit.js`,
    'C:/My app #1/dist/features/users/edit.js',
    'c:/my app #1/dist/features/users/edit.js',
    String.raw`.\features\users\edit.js`,
    '/users/edit.js',
  ])('the key %s of modules is a path from the root', async (key) => {
    const files = await loadFiles({ root: ROOT, modules: { [key]: {} } });
    expect(files).toEqual([{ path: 'users/edit.js', exports: [] }]);
  });

  it('views have forward slashes, and messages name their files', async () => {
    const source = folderViews(ROOT);
    const files = [...(await source.load((path) => path.endsWith('.hbs')))];
    expect(files.map(([path]) => path)).toEqual(['users/edit/edit.hbs']);
    expect(source.describe(files[0][0])).toBe(String.raw`dist\features\users\edit\edit.hbs`);
  });

  it('the folder of an archive may have backslashes', async () => {
    const file = String.raw`${APP}\views.zip`;
    write(file, zipSync({ [String.raw`site\views\home.hbs`]: strToU8('Home') }));
    const files = await zipViews(file, { folder: String.raw`site\views` }).load(() => true);
    expect([...files].map(([path]) => path)).toEqual(['home.hbs']);
  });

  it.each([
    ['c:/my app #1/dist', true, 'dist'],
    [String.raw`${APP}\..cache`, true, '..cache'],
    [APP, true, APP],
    [`${APP}0`, false, `${APP}0`],
    [String.raw`D:\My app #1\dist`, false, String.raw`D:\My app #1\dist`],
    [String.raw`\\server\share\views`, false, String.raw`\\server\share\views`],
  ])('%s is within the app: %s', (path, within, short) => {
    expect([isWithin(path, APP), shortPath(path)]).toEqual([within, short]);
  });
});
