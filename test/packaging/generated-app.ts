import type { Client } from '../support/client.js';
import type { Folder } from './workshop.js';

export const ADD = 'add nestjs-feature-folders --skip-install';

const ADAPTERS = { express: 'ExpressAdapter', fastify: 'FastifyAdapter', node: 'NodeAdapter' };

/** Has the `main.ts` of `nest new` take this platform and a free local port, and say which. */
export function listenOn(app: Folder, platform: keyof typeof ADAPTERS, main = 'src/main.ts') {
  const adapter = ADAPTERS[platform];
  app.edit(main, /^/, `import { ${adapter} } from '@nestjs/platform-${platform}';\n`);
  app.edit(main, /create\((\w+)\)/, `create($1, new ${adapter}())`);
  app.edit(
    main,
    /await app\.listen.*/,
    "await app.listen(0, '127.0.0.1');\n  console.log(`Listening at ${await app.getUrl()} now`);",
  );
  app.edit(main, /^(await |void )?bootstrap\(\)/m, 'void bootstrap()');
}

export function useBuilder(app: Folder, builder: string) {
  app.edit('nest-cli.json', '"compilerOptions": {', `$& "builder": "${builder}",`);
}

export async function generateSlices(app: Folder, flags = '') {
  const lines = ['slice orders/ship', 'query reports/sales', 'command orders/cancel'];
  await Promise.all(lines.map((line) => app.nest(`g ${line} ${flags}`.trim())));
}

export async function expectCleanCode(app: Folder) {
  const [linted] = await Promise.all([
    app.run('npm', 'run', 'lint'),
    app.run('npx', 'tsc', '--noEmit', '--incremental', 'false'),
    app.run('npx', 'prettier', '--check', 'src/features/**/*.{ts,css}'),
    app.run('npx', 'feature-folders', 'check'),
  ]);
  expect(linted).toContain('Found 0 warnings and 0 errors');
}

/** Uses what `generateSlices` wrote, as pages and as REST. */
export async function expectWorkingSlices(client: Client) {
  const refused = await client.submit('/orders/ship/7', { note: 'See https://example.com' });
  expect(refused.status).toBe(400);
  expect(refused.$('[data-error-for=note]').text()).toBe('A note cannot hold a link.');

  const saved = await client.submit('/orders/ship/7', { note: 'By sea' });
  expect([saved.status, saved.headers.get('location')]).toEqual([303, '/orders/ship/7']);
  const { $ } = await client.get('/orders/ship/7');
  expect([$('.flash').text(), $('[name=note]').val()]).toEqual(['Saved.', 'By sea']);
  expect((await client.get($('link[rel=stylesheet]').attr('href')!)).text).toContain('.flash');
  expect((await client.get('/api/orders/7/ship')).body).toEqual({ id: 7, note: 'By sea' });
  expect((await client.submit('/orders/ship', { note: 'With no id' })).status).toBe(303);

  expect((await client.get('/reports/sales?search=second')).$('main li').text()).toBe(
    'Second example',
  );
  expect((await client.get('/api/reports/sales')).body.items).toHaveLength(2);

  expect((await client.submit('/orders/cancel/7', { note: 'Too late' })).status).toBe(303);
  expect((await client.json('POST', '/api/orders/7/cancel', { note: '' })).status).toBe(400);
  expect((await client.get('/')).text).toBe('Hello World!');
}
