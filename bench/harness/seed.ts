import type { DataSource } from 'typeorm';
import { Order, Supplier } from '../apps/entities.js';

export const TRACKS_PER_ALBUM = 10;

/** Fills an empty schema. Each server's database gets the same rows. */
export async function seed(source: DataSource, tracks: number): Promise<void> {
  const numbers = (count: number): string =>
    `WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < ${count})`;
  await source.query(`${numbers(tracks / TRACKS_PER_ALBUM)}
    INSERT INTO "Album" ("Title") SELECT 'Songs & Stories, Volume ' || n FROM s`);
  await source.query(`${numbers(tracks)}
    INSERT INTO "Track" ("Name", "AlbumId", "Composer", "Milliseconds", "UnitPrice")
    SELECT 'The track numbered ' || n, (n - 1) / ${TRACKS_PER_ALBUM} + 1,
      CASE WHEN n % 4 > 0 THEN 'Composer O''Neill ' || (n % 97) END,
      120000 + n % 1000 * 317, n % 3 + 0.99 FROM s`);

  const supplier: Record<string, unknown> = {};
  for (const { propertyName, type, isPrimary } of source.getMetadata(Supplier).columns) {
    if (isPrimary) continue;
    const { length } = propertyName;
    supplier[propertyName] =
      type === String ? `The "${propertyName}"` : type === Number ? length : length < 7;
  }
  await source.manager.insert(Supplier, supplier);
}

export function orderOf(count: number): { customer: string; lines: object[] } {
  const lines = Array.from({ length: count }, (_, index) => ({
    item: `Item ${index}`,
    quantity: (index % 9) + 1,
    unitPrice: index + 0.25,
  }));
  return { customer: 'Harbour Records', lines };
}

export async function addOrder(source: DataSource, lines: number): Promise<number> {
  return (await source.manager.save(Order, source.manager.create(Order, orderOf(lines)))).id;
}
