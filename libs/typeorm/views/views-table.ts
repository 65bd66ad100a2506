import { type MigrationInterface, type QueryRunner, Table } from 'typeorm';

export const VIEWS_TABLE = 'feature_folders_views';

/** Makes the table of `DatabaseViews`. List it in the data source's `migrations`. */
export class CreateViewsTable implements MigrationInterface {
  // TypeORM orders migrations by the number at the end of the name, and stores the name.
  readonly name = 'FeatureFoldersViews1797811200000';

  async up(runner: QueryRunner): Promise<void> {
    // TypeORM 0.3 has no `runner.dataSource`.
    const isMysql = ['mysql', 'mariadb'].includes(runner.connection.options.type);
    // By default MySQL would take edit.hbs and Edit.hbs as one path, and stop at 64 kB of text.
    const text = isMysql ? { charset: 'utf8mb4', collation: 'utf8mb4_bin' } : {};
    const columns = [
      { name: 'path', type: 'varchar', length: '400', isPrimary: true, ...text },
      { name: 'content', type: isMysql ? 'mediumtext' : 'text', ...text },
    ];
    await runner.createTable(new Table({ name: VIEWS_TABLE, columns }));
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.dropTable(VIEWS_TABLE);
  }
}
