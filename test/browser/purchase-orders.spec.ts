import type { SliceFixture } from 'nestjs-feature-folders/testing';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { follow, openPage, strictPolicy, violations } from '../support/browser.js';
import { startSample } from '../support/sample.js';

const ORDER = '/purchase-orders/details/1';

let fixture: SliceFixture;
let seen: number;

beforeAll(async () => ({ fixture } = await startSample({ setUp: (app) => app.use(strictPolicy) })));
beforeEach(() => ((seen = 0), fixture.reset()));

/** A browser of their own, which is sent to sign in on its way to the page. */
async function as(name: string, path: string, options: BrowserContextOptions = {}) {
  const opened = await openPage(fixture.url, options);
  await opened.page.goto(path);
  await opened.page.getByLabel('User', { exact: true }).selectOption({ label: name });
  await follow(opened.page, 'Sign in');
  return opened;
}

async function order(page: Page, title = 'Standing desks') {
  await page.getByLabel('Title').fill(title);
  await page.getByLabel('Amount').fill('18400.50');
  await page.getByLabel('Approval list').selectOption({ label: 'The Big Dogs' });
  await follow(page, 'Create');
}

/** The mails since the last call. */
async function mails() {
  await fixture.waitForEvents();
  const fresh = fixture.mails.slice(seen);
  seen += fresh.length;
  return fresh.map(({ to, subject }) => `${to.join().split('@')[0]}: ${subject}`).sort();
}

const asked = (...names: string[]) =>
  names.map((name) => `${name}: Your approval is needed: Standing desks`);

it.each([true, false])(
  'passes an order through "The Big Dogs", with scripts enabled: %s',
  async (javaScriptEnabled) => {
    const faults: string[][] = [];
    const open = async (name: string, path = ORDER) => {
      const { page, problems } = await as(name, path, { javaScriptEnabled });
      faults.push(problems);
      return page;
    };
    const requester = await open('Brandvold, Tomas', '/purchase-orders/create');
    await order(requester);
    expect(await mails()).toEqual(asked('dunmore', 'esterhazy'));

    const kwame = await open(
      'Dunmore, Kwame',
      new URL(/http:\S+\d/.exec(fixture.mails[0].text)![0]).pathname,
    );
    const [noor, ravi] = [await open('Castellane, Noor'), await open('Fenwick, Ravi')];
    expect(await noor.getByRole('button', { name: 'Approve' }).count()).toBe(0);
    await follow(kwame, 'Approve');
    expect(await mails()).toEqual([]);

    const elodie = await open('Esterhazy, Élodie', '/purchase-orders?show=waiting');
    await follow(elodie, 'Standing desks', 'link');
    await follow(elodie, 'Approve');
    expect(await mails()).toEqual(asked('castellane', 'fenwick'));

    // Neither request is let through until both have been made.
    const held: (() => Promise<void>)[] = [];
    for (const page of [noor, ravi]) {
      await page.reload();
      await page.route('**/approve/1', async (route) => {
        if (held.push(() => route.continue()) === 2) await Promise.all(held.map((go) => go()));
      });
    }
    await Promise.all([noor, ravi].map((page) => follow(page, 'Approve')));
    for (const page of [noor, ravi]) {
      expect(await page.getByRole('status').textContent()).toBe('You have approved the order.');
    }
    expect(await mails()).toEqual(asked('albrecht'));

    await follow(await open('Albrecht, Imke'), 'Approve');
    expect(await mails()).toEqual(['brandvold: Approved: Standing desks']);
    await requester.reload();
    expect(await requester.locator('.badge').allTextContents()).toEqual(Array(6).fill('Approved'));
    expect(faults.flat()).toEqual([]);
  },
);

it('rejects by keyboard, and tells whoever answers too late', async () => {
  await order((await as('Brandvold, Tomas', '/purchase-orders/create')).page);
  const [{ page }, { page: late }] = [
    await as('Dunmore, Kwame', ORDER),
    await as('Esterhazy, Élodie', ORDER),
  ];
  await mails();
  await page.getByLabel('Reason').fill('Not this year.');
  await page.keyboard.press('Tab');
  await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
  expect(await page.locator('#status').textContent()).toBe('Rejected');
  await late.getByRole('button', { name: 'Approve' }).click();
  await late.getByRole('alert').getByText('not waiting for your answer').waitFor();
  expect(await mails()).toEqual(['brandvold: Rejected: Standing desks']);
});

it.each([
  ['light', ''],
  ['dark', ''],
  ['light', '?theme=contrast&lang=de'],
] as const)(
  'has no accessibility violation and no sideways scroll on a phone: %s%s',
  async (colorScheme, look) => {
    const viewport = { width: 360, height: 740 };
    const { page } = await as('Dunmore, Kwame', '/purchase-orders/create', {
      colorScheme,
      viewport,
    });
    await order(page, 'W'.repeat(100));
    await page.goto('/purchase-orders/create');
    await order(page);
    await follow(page, 'Approve');
    const elodie = fixture.visitor();
    await elodie.post('/api/account/sign-in', { userId: 5 });
    await elodie.post('/api/purchase-orders/2/reject', { reason: 'No.' });
    for (const path of [
      ...['', '/create', '/details/1', '/details/2', '/approve/1', '/reject/1'].map(
        (end) => `/purchase-orders${end}`,
      ),
      '/account/sign-in',
      '/account/sign-out',
    ]) {
      await page.goto(path + look);
      const width = await page.evaluate('document.documentElement.scrollWidth');
      expect([path, width, await violations(page)]).toEqual([path, 360, []]);
    }
  },
);
