import ts from 'typescript';
import type { App } from '../../app/app.js';
import { keyOf } from '../../app/sources.js';
import type { SpecParts } from '../../output/spec.js';

/** Each database, and the package of its driver. */
const DRIVERS = new Map([
  ['better-sqlite3', 'better-sqlite3'],
  ['postgres', 'pg'],
  ['mysql', 'mysql2'],
  ['mariadb', 'mysql2'],
]);

/** The database that the app's options name, or else the one that it has a driver for. */
export function databaseOf(app: App): string | undefined {
  const named = app.sources
    .find(ts.isPropertyAssignment)
    .filter((property) => keyOf(property) === 'type')
    .map(({ initializer }) => app.sources.valueOf(initializer));
  const types = [...DRIVERS.keys()];
  return (
    types.find((type) => named.includes(type)) ?? types.find((type) => app.has(DRIVERS.get(type)!))
  );
}

/** A database of the test's own, so that it never touches the app's data. */
export function testDatabase(type: string, entities: readonly string[]): Omit<SpecParts, 'tests'> {
  const modulesAt = (place: string): string => `TypeOrmModule.forRoot({
          type: '${type}',
          ${place},
          entities: [${entities.join(', ')}],
          synchronize: true,
          retryAttempts: 0,
        }),
        DbModule.forRoot(),`;
  if (type === 'better-sqlite3') return { modules: modulesAt("database: ':memory:'") };
  return {
    head: `// These tests create a database of their own on this server, and drop it. With none, they are skipped.
const serverUrl = process.env.TEST_DATABASE_URL;
const database = \`test_\${randomUUID().replaceAll('-', '')}\`;
const suite = serverUrl ? describe : describe.skip;`,
    describe: 'suite',
    variables: '  let server: DataSource;',
    before: `server = await new DataSource({ type: '${type}', url: serverUrl }).initialize();
    await server.query(\`CREATE DATABASE \${database}\`);
    const own = new URL(\`/\${database}\${new URL(serverUrl!).search}\`, serverUrl);
`,
    modules: modulesAt('url: own.href'),
    after: `await server.query(\`DROP DATABASE IF EXISTS \${database}\`);
    await server.destroy();`,
  };
}
