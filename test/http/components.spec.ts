import { Query } from '@nestjs/cqrs';
import { ViewComponent } from 'nestjs-feature-folders';
import { controller, type Files, slice, startApp } from '../support/app.js';

const page = (source: string, files: Files): Files => ({
  'a/index/a.ts': [controller()],
  'a/index/index.hbs': source,
  ...files,
});

it('loads components side by side, each with its own view, texts, slice and assets', async () => {
  class Refresh extends Query<object> {}
  // Neither model is ready until both have been asked for.
  let arrive: () => void;
  const met = new Promise<void>(
    (resolve, _reject, count = 0) => (arrive = () => void (++count === 2 && resolve())),
  );
  @ViewComponent()
  class Cart {
    async model({ user }: { user: string }) {
      arrive();
      await met;
      return { user };
    }
  }
  @ViewComponent('tag')
  class Tag {}
  const { client } = await startApp(
    page('{{component "cart" user="<a>"}}{{component "cart" user="b"}}', {
      'shop/cart/a.ts': [Cart],
      'shop/cart/cart.hbs':
        '<p data-url="{{url "shop/cart/refresh"}}">{{t "title"}} {{component "tag" text=user}}</p>',
      'shop/cart/cart.css': 'cart',
      'shop/cart/cart.client.js': 'cart',
      'shop/cart/locales/en.json': '{"title": "Cart of"}',
      'shop/cart/refresh/a.ts': slice({ query: Refresh, page: false }, () => ({ count: 1 })),
      'widgets/label/a.ts': [Tag],
      'widgets/label/view.hbs': '{{text}}',
    }),
  );
  const { $ } = await client.get('/a');
  expect(
    $('p')
      .toArray()
      .map((p) => $(p).text()),
  ).toEqual(['Cart of <a>', 'Cart of b']);
  expect([$('head link').length, $('head script').length]).toEqual([1, 1]);
  expect((await client.get($('p').attr('data-url')!)).body).toEqual({ count: 1 });
});

it('loads no component outside the fragment that htmx asks for', async () => {
  const loaded: string[] = [];
  @ViewComponent()
  class Part {
    model({ name }: { name: string }) {
      loaded.push(name);
      return name === 'none' ? null : { name };
    }
  }
  const source =
    '{{component "part" name="out"}}{{#fragment "one"}}1{{/fragment}}{{#fragment "two"}}{{component "part" name="in"}}{{component "part" name="none"}}{{/fragment}}';
  const { client } = await startApp(
    page(source, { 'part/a.ts': [Part], 'part/part.hbs': '{{name}}' }),
  );
  const ask = async (headers: object) =>
    (await client.get('/a', { 'hx-request': 'true', ...headers })).text;
  expect([
    await ask({}),
    await ask({ 'hx-target': 'two' }),
    await ask({ 'hx-target': 'div#two' }),
  ]).toEqual(['1', 'in', 'in']);
  expect(loaded).not.toContain('out');
  expect(await ask({ 'hx-boosted': 'true' })).toMatch(/<html[^]*out1in/);
  expect(await ask({ 'hx-history-restore-request': 'true' })).toContain('<html');
});

it('names a component that is unknown, has no view, or places itself', async () => {
  @ViewComponent()
  class Loop {}
  const loop = { 'loop/a.ts': [Loop], 'loop/loop.hbs': '{{component "loop"}}' };
  await expect(startApp(page('{{component "lop"}}', loop))).rejects.toThrow(
    /index\.hbs:1: There is no component "lop". Did you mean "loop"/,
  );
  await expect(startApp(page('', { 'loop/a.ts': [Loop] }))).rejects.toThrow(
    /Loop \(.*\): The view "loop" was not found/,
  );
  const { client } = await startApp(page('{{component "loop"}}', loop), { development: true });
  expect((await client.get('/a')).text).toContain('Components nest more than 16 deep');
});
