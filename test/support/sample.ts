import { SliceFixture } from 'nestjs-feature-folders/testing';
import { AppModule } from '../../src/app.module.js';
import { ADAPTER_TYPES, type AppOptions, whenDone } from './app.js';
import { Client } from './client.js';

/** The sample app on a new, seeded database, until the test file ends. */
export async function startSample({ adapter = 'express', setUp }: AppOptions = {}) {
  const fixture = await SliceFixture.start(AppModule, {
    adapter: new ADAPTER_TYPES[adapter](),
    appOptions: { logger: false },
    setUp,
  });
  whenDone(() => fixture.close());
  const { app, url } = fixture;
  return { fixture, app, url, client: new Client(url) };
}
