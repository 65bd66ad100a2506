import { type Admin, startAdmin } from '../admin/shop.js';
import { entities, loadChinook } from '../chinook/entities.js';
import { follow, openPage, strictPolicy, violations } from '../support/browser.js';

let admin: Admin;

beforeAll(async () => {
  const options = {
    dataSource: { synchronize: false },
    setUp: (app: any) => app.use(strictPolicy),
  };
  admin = await startAdmin(
    entities,
    { entities, title: 'Chinook', authorize: () => true },
    options,
  );
  await loadChinook(admin.dataSource);
});

const get = async (path: string) => (await admin.client.get(`/admin/api/${path}`)).body;

test.each([
  ['desktop', 'light'],
  ['desktop', 'dark'],
  ['phone', 'light'],
  ['phone', 'dark'],
] as const)('on a %s in %s, the pages fit and axe finds nothing', async (device, colorScheme) => {
  const viewport = device === 'phone' ? { width: 375, height: 740 } : { width: 1280, height: 800 };
  const { page, problems } = await openPage(admin.url, { viewport, colorScheme });
  const paths = [
    '',
    'tracks?genreId=1&sort=album',
    'invoices/details/1',
    'invoices/details/1/lines',
    'invoices/edit/1',
    'playlists/edit/16',
    'employees/new',
    'invoices/delete/1',
    'artists/delete/1',
    'artists/details/0',
  ];
  for (const path of paths) {
    await page.goto(`/admin/${path}`);
    const overflow = await page.evaluate('document.documentElement.scrollWidth - innerWidth');
    expect([path, overflow, await violations(page)]).toEqual([path, 0, []]);
    const { SCREENSHOTS: folder } = process.env;
    if (folder)
      await page.screenshot({
        path: `${folder}/${device}-${colorScheme}-${paths.indexOf(path)}.png`,
      });
  }
  expect(problems).toEqual([]);
});

test('an invoice is edited with its lines', async () => {
  const { page, problems } = await openPage(admin.url);
  await page.goto('/admin/invoices/edit/1');
  const line = (index: number) => page.locator('[data-row]').nth(index);
  expect(await line(0).getByRole('combobox').inputValue()).toBe('Balls to the Wall');
  await page.getByLabel('Customer').first().fill('luís gonç');
  await page.getByRole('option', { name: 'Luís Gonçalves' }).click();
  await line(0).getByRole('button', { name: 'Remove' }).click();
  await line(0).getByLabel('Quantity').fill('3');
  await page.getByRole('button', { name: 'Add', exact: true }).click();
  await line(1).getByLabel('Unit price').fill('1.5');
  await line(1).getByLabel('Quantity').fill('1');
  await line(1).getByRole('combobox', { name: 'Track' }).fill('stairway');
  await page.getByRole('option', { name: 'Stairway To Heaven' }).first().waitFor();
  expect(await violations(page)).toEqual([]);
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);

  await line(1).getByLabel('Quantity').fill('99999999999999999');
  await page.getByRole('button', { name: 'Save' }).click();
  await line(1).locator('[aria-invalid]').waitFor();
  await line(1).getByLabel('Quantity').fill('2');
  await follow(page, 'Save');
  expect(await page.getByRole('status').textContent()).toBe('Saved.');
  expect(await get('invoices/full-graph/1')).toMatchObject({
    customerId: 1,
    lines: [
      { invoiceLineId: 2, trackId: 4, quantity: 3 },
      { track: { name: 'Stairway To Heaven' }, unitPrice: 1.5, quantity: 2 },
    ],
  });
  expect(problems).toEqual([]);
});

test('a playlist is edited with its tracks, and a reference is emptied', async () => {
  const { page, problems } = await openPage(admin.url);
  const { trackIds } = await get('playlists/edit/16');
  await page.goto('/admin/playlists/edit/16');
  await page.getByRole('button', { name: 'Remove: Man In The Box' }).click();
  await page.getByRole('combobox', { name: 'Tracks' }).fill('balls wall');
  await page.getByRole('option', { name: 'Balls to the Wall' }).click();
  await follow(page, 'Save');
  expect((await get('playlists/edit/16')).trackIds).toEqual([2, ...trackIds.slice(1)]);

  await page.goto('/admin/tracks/edit/3');
  await page.getByRole('combobox', { name: 'Album' }).fill('');
  await follow(page, 'Save');
  expect(await get('tracks/3')).toMatchObject({ albumId: null, genreId: 1 });
  expect(problems).toEqual([]);
});

test('a list says when it is out of date, and deletes a selection', async () => {
  const { page, problems } = await openPage(admin.url);
  await page.goto('/admin/genres');
  await page.getByRole('searchbox').fill('new wave');
  await follow(page, 'Search');
  await page.locator('[data-state=open]').waitFor({ state: 'attached' });
  await admin.client.json('POST', '/admin/api/genres/bulk', [
    { name: 'New Wave' },
    { name: 'New Wave 2' },
  ]);
  await follow(page, 'Reload', 'link');
  await page.getByLabel('Select all').check();
  await follow(page, 'Delete');
  expect(await page.locator('.card li').allTextContents()).toEqual(['New Wave', 'New Wave 2']);
  await follow(page, 'Delete');
  expect((await get('genres')).total).toBe(25);
  expect(problems).toEqual([]);
});
