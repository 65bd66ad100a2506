import { MemoryApp } from '../../../test/packaging/memory-app.js';
import { add, command, query, slice } from '../index.js';

describe('slice, query and command', () => {
  let app: MemoryApp;

  beforeEach(async () => {
    app = await new MemoryApp().run(add({}));
  });

  it.each([
    [
      slice,
      'command.ts controller.ts handler.ts hbs profile.ts query.ts spec.ts store.ts validator.ts',
    ],
    [query, 'controller.ts handler.ts hbs query.ts spec.ts'],
    [command, 'command.ts controller.ts handler.ts hbs spec.ts'],
  ])('writes a file for each role', async (generator, roles) => {
    await app.run(generator({ name: 'orders/ship' }));
    expect(app.namesIn('src/features/orders/ship')).toEqual(
      roles.split(' ').map((role) => `ship.${role}`),
    );
  });

  it.each([
    ['both', 'ShipOrderResult, api: true', true],
    ['page', 'ShipOrderResult, api: false', true],
    ['api', 'ShipOrderResult, page: false, api: true', false],
  ])('gives --type %s its faces', async (type, options, hasView) => {
    await app.run(command({ name: 'orders/ship', type, spec: false }));
    expect(app.code('src/features/orders/ship/ship.controller.ts')).toContain(options);
    const names = app.namesIn('src/features/orders/ship');
    expect([names.includes('ship.hbs'), names.includes('ship.spec.ts')]).toEqual([hasView, false]);
  });

  it.each(['../x', '/x', 'a//b', 'my slice', '2fa', 'a.b'])('refuses the name %j', async (name) => {
    await expect(app.run(slice({ name }))).rejects.toThrow(`"${name}" cannot name a folder`);
  });

  it.each([
    [{ name: '' }, 'Give a name, such as orders/ship'],
    [{ name: 'orders/shared' }, '"shared"'],
    [{ name: 'layout' }, '"layout"'],
    [{ name: 'a', type: 'rest' }, 'Give page, api or both'],
    [{ name: 'a', specFileSuffix: 'check' }, 'would load a test'],
    [{ name: 'mediated' }, 'MediatedController would hide another'],
  ])('refuses %j', async (options, message) => {
    await expect(app.run(slice(options))).rejects.toThrow(message);
  });

  it.each([
    ['ship.hbs', 'Mine'],
    ['all.ts', '@Feature() export class Mine {}'],
  ])('writes nothing if %s is in the way', async (name, text) => {
    app.write(`src/features/orders/ship/${name}`, text);
    await expect(app.run(slice({ name: 'orders/ship' }))).rejects.toThrow(`orders/ship/${name}`);
    expect(app.namesIn('src/features/orders/ship')).toEqual([name]);
  });

  it('writes under the root that the app names, whatever its baseDir', async () => {
    app.write(
      'src/app.module.ts',
      app.read('src/app.module.ts').replace("'features'", "'web', 'slices'"),
    );
    await app.run(query({ name: 'sales', sourceRoot: 'src/modules' }));
    expect(app.namesIn('src/web/slices/sales')).toContain('sales.query.ts');
  });

  it("writes a test that starts the root module, and calls REST under the app's prefix", async () => {
    const module = app.read('src/app.module.ts');
    app.write('src/app.module.ts', module.replace("prefix: 'api'", "prefix: 'rest/v1'"));
    await app.run(command({ name: 'orders/ship' }));
    const spec = app.code('src/features/orders/ship/ship.spec.ts');
    expect(spec).toContain("import { AppModule } from '../../../app.module.js';");
    expect(spec).toContain("fixture.post('/rest/v1/orders/1/ship'");

    app.write('src/app.module.ts', module.replace(/api: .*/, ''));
    await app.run(command({ name: 'orders/pay' }));
    expect(app.code('src/features/orders/pay/pay.spec.ts')).not.toContain('REST');

    app.write('src/app.module.ts', module.replace('export class', 'class'));
    await expect(app.run(query({ name: 'sales' }))).rejects.toThrow('Export AppModule from');
  });

  it('asks for nest add first', async () => {
    await expect(new MemoryApp().run(query({ name: 'sales' }))).rejects.toThrow('nest add');
  });
});
