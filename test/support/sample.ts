import { AppModule } from '../../src/app.module.js';
import { createDatabase } from '../data/database.js';
import { type AppOptions, serve, whenDone } from './app.js';

/** The sample app on a new, seeded database. */
export async function startSample(options?: AppOptions) {
  const database = await createDatabase();
  whenDone(database.drop);
  process.env.DATABASE_URL = database.url;
  return serve({ imports: [AppModule] }, options);
}
