import { ADD, expectWorkingSlices, generateSlices, listenOn, useBuilder } from './generated-app.js';
import type { Folder, Workshop } from './workshop.js';

export function describeBuilders(workshop: Workshop, baseApp: () => Folder) {
  describe('a builder that comes after nest add', () => {
    afterAll(() => workshop.stopAll());

    it.concurrent.each([
      ['swc', /lacks its field "\w+".*"useDefineForClassFields": true/],
      ['rspack', /The app is bundled.*option import with modules/],
    ])('is named when %s lacks its set-up', async (builder, advice) => {
      const app = baseApp().copy(`late-${builder}`);
      await app.nest('g slice orders/ship');
      useBuilder(app, builder);
      await app.nest('build');
      await expect(app.serve('node', 'dist/main.js')).rejects.toThrow(advice);
    });
  });

  describe('a monorepo, with Rspack and Fastify', () => {
    let repo: Folder;

    beforeAll(async () => {
      repo = baseApp().copy('monorepo');
      await repo.nest('g app shop');
      listenOn(repo, 'fastify', 'apps/shop/src/main.ts');
      await repo.nest(`${ADD} --project shop`);
      await generateSlices(repo, '--project shop');
    });

    afterAll(() => workshop.stopAll());

    it.concurrent('runs its bundle, with its sources removed', async () => {
      const built = repo.copy('bundled');
      await built.nest('build shop');
      built.remove('apps');
      await expectWorkingSlices(await built.serve('node', 'dist/apps/shop/main.js'));
    });

    it.concurrent('passes its tests, the linter and the template check', async () => {
      expect(await repo.run('npm', 'test', '--', 'apps/shop')).toMatch(/Tests +13 passed \(13\)/);
      expect(await repo.run('npm', 'run', 'lint')).toContain('Found 0 warnings and 0 errors');
      const project = ['--project', 'apps/shop/tsconfig.app.json'];
      expect(await repo.run('npx', 'feature-folders', 'check', ...project)).toMatch(
        /^Checked 3 slices .*: no findings\.$/m,
      );
    });
  });
}
