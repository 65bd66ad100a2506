import { DataSource, type DataSourceOptions, type Driver } from 'typeorm';
import { AsyncValue } from '../../common/index.js';

/** Takes over `initialize()`. `connect` is TypeORM's own. */
export type Initializer = (source: DataSource, connect: () => Promise<unknown>) => Promise<unknown>;

const initializers = new AsyncValue<Initializer>();
let isPatched = false;

/**
 * Hands over each data source that `work` initializes. An override of a provider would miss those
 * with other names, and those that the app makes itself.
 */
export function redirecting<T>(initializer: Initializer, work: () => T): T {
  if (!isPatched) patch();
  return initializers.run(initializer, work);
}

function patch(): void {
  isPatched = true;
  const initialize = Reflect.get(DataSource.prototype, 'initialize');
  DataSource.prototype.initialize = async function (this: DataSource): Promise<DataSource> {
    const initializer = initializers.get();
    const connect = (): Promise<DataSource> => initialize.call(this);
    if (!initializer || this.isInitialized) return connect();
    await initializers.run(undefined, () => initializer(this, connect));
    return this;
  };
}

/** Gives a data source that is not connected other options. Returns the way back. */
export function repoint(source: DataSource, options: DataSourceOptions): () => void {
  const { options: own, driver, queryResultCache, logger } = source;
  const DriverType = new DataSource(options).driver.constructor as new (of: DataSource) => Driver;
  // A cache may be the app's Redis, and would outlast a reset.
  Object.assign(source, { options, queryResultCache: undefined });
  source.driver = new DriverType(source);
  return () => void Object.assign(source, { options: own, driver, queryResultCache, logger });
}
