import { setTimeout } from 'node:timers/promises';
import { FeatureFoldersModule } from './feature-folders.module.js';

it('loads no slice until Nest asks for the module, and then once', async () => {
  let loads = 0;
  const modules = { 'home/index.ts': () => void loads++ };
  const module = FeatureFoldersModule.forRoot({ root: process.cwd(), modules });
  await setTimeout(1);
  expect(loads).toBe(0);
  expect(await module).toBe(await module.finally(() => undefined));
  expect(loads).toBe(1);
});
