import { pathToFileURL } from 'node:url';
import { ADD, expectWorkingSlices, generateSlices } from './generated-app.js';
import { CHECKOUT, MINUTES, Workshop } from './workshop.js';

const workshop = new Workshop();

afterAll(() => workshop.close(), MINUTES);

it(
  'installs from a git URL, building on the way, and runs',
  async () => {
    await workshop.offerSqliteBuild();
    const app = await workshop.newApp('app');
    const head = await app.run('git', '-C', CHECKOUT, 'rev-parse', 'HEAD');
    await app.run(
      'npm',
      'install',
      `git+${pathToFileURL(CHECKOUT).href.replace(/\/$/, '')}#${head.trim()}`,
    );
    await app.nest(ADD);
    await generateSlices(app);
    await app.nest('build');
    await expectWorkingSlices(await app.serve('node', 'dist/main.js'));
  },
  20 * MINUTES,
);
