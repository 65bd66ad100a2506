import { type MigrationInterface, type QueryRunner, Table } from 'typeorm';

export const OUTBOX_TABLE = 'feature_folders_outbox';
export const MAX_NAME_LENGTH = 200;

/** Makes the table in which events wait. List it in the data source's `migrations`. */
export class CreateOutboxTable implements MigrationInterface {
  // TypeORM orders migrations by the number at the end of the name, and stores the name.
  readonly name = 'FeatureFoldersOutbox1797897600000';

  async up(runner: QueryRunner): Promise<void> {
    // TypeORM 0.3 has no `runner.dataSource`.
    const { type } = runner.connection.options;
    const isMysql = type === 'mysql' || type === 'mariadb';
    // By default MySQL would ignore the case of names, and stop at 64 kB of text.
    const exact = isMysql ? { charset: 'utf8mb4', collation: 'utf8mb4_bin' } : {};
    const text = { type: isMysql ? 'longtext' : 'text', ...exact };
    const varchar = (length: number): { type: string; length: string } => ({
      type: 'varchar',
      length: String(length),
      ...exact,
    });
    const key = { isPrimary: true, isGenerated: true, generationStrategy: 'increment' } as const;
    const columns = [
      { name: 'id', type: type === 'better-sqlite3' ? 'integer' : 'bigint', ...key },
      { name: 'event_id', ...varchar(36) },
      { name: 'event_name', ...varchar(MAX_NAME_LENGTH) },
      { name: 'version', type: 'integer' },
      { name: 'payload', ...text },
      { name: 'handler_name', ...varchar(MAX_NAME_LENGTH) },
      { name: 'raised_at', type: 'bigint' },
      { name: 'state', ...varchar(10) },
      { name: 'due_at', type: 'bigint' },
      { name: 'attempts', type: 'integer' },
      { name: 'last_error', ...text, isNullable: true },
    ];
    const indices = [{ name: `${OUTBOX_TABLE}_due`, columnNames: ['state', 'due_at', 'id'] }];
    // `synchronize` may have made it.
    await runner.createTable(new Table({ name: OUTBOX_TABLE, columns, indices }), true);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.dropTable(OUTBOX_TABLE);
  }
}
