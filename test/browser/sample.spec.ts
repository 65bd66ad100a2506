import type { Page } from 'playwright-core';
import { follow, openPage, strictPolicy, violations } from '../support/browser.js';
import type { Client } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { startSample } from '../support/sample.js';

describe.each([true, false])('with scripts enabled: %s', (javaScriptEnabled) => {
  let page: Page;
  let problems: string[];
  let client: Client;
  const names = () => page.locator('tbody td:first-child').allTextContents();
  const errorAt = (path: string) => page.locator(`[data-error-for="${path}"]`);

  beforeAll(async () => {
    ({ client } = await startSample({ setUp: (app) => app.use(strictPolicy) }));
    ({ page, problems } = await openPage(client.url, { javaScriptEnabled }));
  });
  afterEach(() => expect(problems).toEqual([]));

  it('lists, pages, sorts and searches users', async () => {
    await page.goto('/users');
    expect(await names()).toEqual(['Albrecht, Imke', 'Brandvold, Tomas', 'Castellane, Noor']);
    await follow(page, 'Next', 'link');
    expect(await names()).toEqual(['Dunmore, Kwame', 'Esterhazy, Élodie', 'Fenwick, Ravi']);
    await page.getByLabel('Roles').selectOption('approver');
    await follow(page, 'Search');
    await follow(page, 'Hired on', 'link');
    await follow(page, '2', 'link');
    expect(await names()).toEqual(['Esterhazy, Élodie']);
    await page.getByLabel('Search').fill('WI');
    await follow(page, 'Search');
    await eventually(async () => expect(await names()).toEqual(['Fenwick, Ravi']));
  });

  it('creates, edits and deletes a user, and an invalid form keeps what was typed', async () => {
    await page.goto('/users');
    await follow(page, 'New user', 'link');
    const typed = {
      'Last name': 'Aa <b>"',
      'First name': 'Zoë',
      Email: 'albrecht@example.com',
      'Hired on': '2024-03-01',
      'Approval limit': '12.5',
      Notes: 'one\ntwo',
    };
    for (const [label, text] of Object.entries(typed)) await page.getByLabel(label).fill(text);
    await page.getByLabel('Manager').selectOption({ label: 'Fenwick, Ravi' });
    await page.getByLabel('Active').uncheck();
    await page.getByRole('button', { name: 'Create' }).click();
    await errorAt('email').getByText('Another user has this address.').waitFor();
    for (const [label, text] of Object.entries(typed))
      expect(await page.getByLabel(label).inputValue()).toBe(text);
    expect(await page.getByLabel('Active').isChecked()).toBe(false);
    expect(await page.getByLabel('Email').getAttribute('aria-invalid')).toBe('true');

    await page.getByLabel('Email').fill('zoe@example.com');
    await follow(page, 'Create');
    expect(await page.getByRole('status').textContent()).toBe('The user was added.');
    expect((await client.get('/api/users/9')).body).toMatchObject({
      active: false,
      approvalLimit: 12.5,
      notes: 'one\ntwo',
      managerId: 6,
      hiredOn: '2024-03-01',
    });

    await follow(page, 'Edit', 'link');
    await page.getByLabel('First name').fill('Zoe');
    await follow(page, 'Save');
    expect((await names())[0]).toBe('Aa <b>", Zoe');

    await follow(page, 'Delete', 'link');
    await follow(page, 'Delete');
    expect((await names())[0]).toBe('Albrecht, Imke');
  });

  it('says why a user cannot be deleted', async () => {
    await page.goto('/users/delete/1');
    await page.getByRole('button', { name: 'Delete' }).click();
    await page.getByRole('alert').getByText('still in use').waitFor();
    expect((await client.get('/api/users/1')).status).toBe(200);
  });

  it('adds, removes and reorders the groups of a list, and shows each error on its row', async () => {
    const row = (index: number) => page.locator(`[data-row="groups[${index}]"]`);
    const press = async (button: ReturnType<Page['locator']>) => {
      await Promise.all([javaScriptEnabled || page.waitForEvent('load'), button.click()]);
    };
    await page.goto('/approval-lists/edit/3');
    await press(page.getByRole('button', { name: 'Add' }));
    await row(3).getByLabel('Group name').fill(' ');
    await row(3).getByLabel('Approvers').selectOption(['2', '7']);
    await press(row(3).getByRole('button', { name: 'Move up' }));
    await press(row(0).getByRole('button', { name: 'Remove' }));
    await press(row(0).getByRole('button', { name: 'Move down' }));
    await row(2).getByLabel('Group name').fill('  ');

    await page.getByRole('button', { name: 'Save' }).click();
    await errorAt('groups[0].name').getByText('Name is required.').waitFor();
    const errors = await page.locator('[data-row] [data-error-for$=".name"]').allTextContents();
    expect(errors).toEqual(['Name is required.', '', 'Name is required.']);

    await row(0).getByLabel('Group name').fill('Buyers');
    await row(2).getByLabel('Group name').fill('Board');
    await Promise.all([
      page.waitForURL('**/details/3'),
      row(2).getByLabel('Group name').press('Enter'),
    ]);
    expect((await client.get('/api/approval-lists/3')).body.groups).toMatchObject([
      { name: 'Buyers', approverIds: [2, 7] },
      { name: 'Finance', approverIds: [3, 6] },
      { name: 'Board', approverIds: [1] },
    ]);
  });
});

describe.each(['light', 'dark'] as const)('in the %s scheme, on a phone', (colorScheme) => {
  const PATHS = [
    '/',
    '/home/about',
    '/home/contact',
    '/nowhere',
    ...['users', 'approval-lists'].flatMap((subject) =>
      ['', '/create', '/details/2', '/edit/2', '/delete/2'].map((path) => `/${subject}${path}`),
    ),
  ];

  it('no page has an accessibility violation or scrolls sideways', async () => {
    const { url } = await startSample();
    const { page } = await openPage(url, { colorScheme, viewport: { width: 360, height: 740 } });
    for (const path of PATHS) {
      await page.goto(path);
      const width = await page.evaluate('document.documentElement.scrollWidth');
      expect([path, width, await violations(page)]).toEqual([path, 360, []]);
    }
    await page.goto('/users/edit/2');
    await page.getByLabel('Last name').fill(' ');
    await page.getByRole('button', { name: 'Save' }).click();
    await page.getByRole('alert').waitFor();
    expect(await violations(page)).toEqual([]);
  });
});

describe('the looks', () => {
  let url: string;
  beforeAll(async () => ({ url } = await startSample({ setUp: (app) => app.use(strictPolicy) })));

  it('switch to the second theme, which is remembered and accessible', async () => {
    const { page } = await openPage(url);
    const background = () =>
      page.evaluate('getComputedStyle(document.documentElement).backgroundColor');
    await page.goto('/users');
    expect(await background()).toBe('rgb(255, 255, 255)');
    await follow(page, 'High contrast', 'link');
    for (const path of ['/', '/users', '/users/delete/2', '/approval-lists/edit/2']) {
      await page.goto(path);
      expect([path, await background(), await violations(page)]).toEqual([
        path,
        'rgb(0, 0, 0)',
        [],
      ]);
    }
    await follow(page, 'Usual colours', 'link');
    expect(await background()).toBe('rgb(255, 255, 255)');
  });

  it('give a phone its own list, until it asks for the desktop view', async () => {
    const { page } = await openPage(url, { userAgent: 'Mozilla/5.0 (iPhone) Mobile Safari' });
    const counts = async () => [
      await page.locator('.user-card').count(),
      await page.locator('table').count(),
    ];
    await page.goto('/users');
    expect([await counts(), await violations(page)]).toEqual([[3, 0], []]);
    await follow(page, 'Desktop view', 'link');
    await page.goto('/users');
    expect(await counts()).toEqual([0, 1]);
  });

  it('speak German, in labels and errors too', async () => {
    const { page } = await openPage(url, { locale: 'de' });
    await page.goto('/users/edit/2');
    expect(await page.locator('html').getAttribute('lang')).toBe('de');
    await page.getByLabel('Nachname').fill(' ');
    await page.getByRole('button', { name: 'Speichern' }).click();
    await page.getByRole('alert').getByText('Nachname ist ein Pflichtfeld.').waitFor();
  });

  it('search as one types, without loading the page', async () => {
    const { page, problems } = await openPage(url);
    await page.goto('/users?sort=-name');
    await page.evaluate('window.stayed = true');
    await page.getByLabel('Search').pressSequentially('ll');
    await page.getByText('2 users').waitFor();
    expect(await page.locator('tbody td:first-child').allTextContents()).toEqual([
      'Hollis, Mateo',
      'Castellane, Noor',
    ]);
    expect([
      await page.evaluate('window.stayed'),
      await page.locator('h1').count(),
      problems,
    ]).toEqual([true, 1, []]);
  });
});
