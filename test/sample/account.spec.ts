import type { SliceFixture } from 'nestjs-feature-folders/testing';
import { ADAPTERS } from '../support/app.js';
import { startSample } from '../support/sample.js';

describe.each(ADAPTERS)('on %s', (adapter) => {
  let fixture: SliceFixture;
  beforeAll(async () => ({ fixture } = await startSample({ adapter })));
  beforeEach(() => fixture.reset());

  const status = async (headers = {}) =>
    (await fixture.get('/api/purchase-orders', headers)).status;

  it('sends a browser to sign in, then back, and signs it out', async () => {
    const form = await fixture.open('/purchase-orders?status=pending&search=a%26b');
    expect(form.text('main')).toContain('This is a demonstration.');
    const refused = await form.submit();
    expect(refused.errors).toEqual({ userId: ['User is required.'] });
    const list = await refused.submit({ userId: 'Dunmore, Kwame' });
    expect(list.path).toBe('/purchase-orders?status=pending&search=a%26b');
    for (const path of ['/', '/users', '/nowhere']) {
      expect((await fixture.open(path)).text('.account')).toBe('Kwame Dunmore Sign out');
    }

    const after = await (await list.follow('Sign out')).submit();
    expect([after.text('.flash'), after.text('.account')]).toEqual([
      'You have signed out.',
      'Sign in',
    ]);
    expect(await status()).toBe(401);
  });

  it('signs in and out as REST', async () => {
    const { status: done, headers } = await fixture.post('/api/account/sign-in', { userId: 2 });
    expect([done, await status()]).toEqual([204, 200]);
    expect(headers.get('set-cookie')).toMatch(/HttpOnly/);
    await fixture.post('/api/account/sign-out');
    expect(await status()).toBe(401);
  });

  it('knows no user who does not exist, or no longer does', async () => {
    const { body } = await fixture.post('/api/account/sign-in', { userId: 2 ** 40 });
    expect(body).toMatchObject({ status: 400, errors: { userId: ['There is no such user.'] } });
    for (const id of ['99', 'abc', '', '1e0', '9'.repeat(30)]) {
      expect(await status({ cookie: `demo-user=${id}` })).toBe(401);
    }
    await fixture.post('/api/account/sign-in', { userId: 7 });
    await fixture.delete('/api/users/7');
    expect(await status()).toBe(401);
  });

  it('returns to no other site', async () => {
    const form = await fixture.open('/account/sign-in?returnUrl=//elsewhere.invalid');
    const { status, headers } = await form.submit({ userId: 2 });
    expect([status, headers.get('location')]).toEqual([400, null]);
  });
});
