import { type AdapterName, type AppName } from '../apps/setup.js';
import { compareAnswers } from './answers.js';
import { Cleanup } from './cleanup.js';
import { clearOrders, createDatabase, type DatabaseName, type Filled } from './databases.js';
import type { Plan } from './plan.js';
import {
  CONNECTIONS,
  type Round,
  type Server,
  startLoadGenerator,
  startServer,
} from './processes.js';
import { type WorkName, WORKS } from './works.js';

/** One work on one database and adapter: each server's rounds. */
export interface Comparison {
  readonly database: DatabaseName;
  readonly adapter: AdapterName;
  readonly work: WorkName;
  readonly rounds: Partial<Record<AppName, Round[]>>;
}

interface Contender {
  readonly app: AppName;
  readonly server: Server;
  readonly database: Filled;
}

export function compare(
  database: DatabaseName,
  adapter: AdapterName,
  plan: Plan,
): Promise<Comparison[]> {
  // Chinook has no suppliers and no orders.
  const works = plan.works.filter(
    (work) => database !== 'chinook' || !['form', 'order'].includes(work),
  );
  return Cleanup.after(async (cleanup) => {
    const databases: Filled[] = [];
    while (databases.length < plan.apps.length)
      databases.push(await createDatabase(database, cleanup));
    const load = startLoadGenerator(cleanup);
    const contenders = await Promise.all(
      plan.apps.map(async (app, i): Promise<Contender> => {
        const setup = { app, adapter, database: databases[i].address };
        return {
          app,
          database: databases[i],
          server: await startServer(setup, cleanup, plan.profiles),
        };
      }),
    );
    // Before any load, while the databases are still alike.
    for (const work of works) {
      await compareAnswers(contenders, work, [...WORKS[work](0), ...WORKS[work](CONNECTIONS - 1)]);
    }
    const comparisons: Comparison[] = [];
    for (const work of works) {
      const rounds: Comparison['rounds'] = {};
      const runners = contenders.map(({ server }) => load(server, WORKS[work]));
      // In turns, as V8 gives back the memory and the compiled code of a server that idles.
      for (let second = 0; second < plan.warmUp; second++) {
        for (const runner of runners) await runner.warmUp(Math.min(1, plan.warmUp - second));
      }
      for (let round = 0; round < plan.rounds; round++) {
        for (const turn of contenders.keys()) {
          // Each round starts with another server.
          const index = (round + turn) % contenders.length;
          if (work === 'order') await clearOrders(databases[index]);
          (rounds[plan.apps[index]] ??= []).push(await runners[index].round(plan.seconds));
        }
      }
      comparisons.push({ database, adapter, work, rounds });
    }
    return comparisons;
  });
}
