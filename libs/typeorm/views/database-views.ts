import { BadRequestException } from '@nestjs/common';
import { createHash } from 'node:crypto';
import type { DataSource } from 'typeorm';
import { SetupError } from '../../common/index.js';
import { poll, type ViewFiles, type ViewSource } from '../../views/index.js';
import type { Units } from '../transactions/units.js';
import { VIEWS_TABLE } from './views-table.js';

const PATH = /^(?=.{1,400}$)([\w-][\w.-]*\/)*[\w-][\w.-]*\.\w+$/;

/** Templates, stylesheets, scripts and translations in a table. List it in `views.sources`. */
export class DatabaseViews implements ViewSource {
  readonly isEditable = true;
  private readonly listeners = new Set<() => void>();
  private fetched?: ViewFiles;
  private fetches = 0;

  /** @internal */
  constructor(
    private readonly dataSource: DataSource,
    private readonly pollInterval: number,
    private readonly units?: Units,
  ) {}

  /**
   * Stores a file under its path from the features folder. In a command, it is a part of the
   * transaction.
   * @example
   * await views.save('tenants/acme/shared/layout.hbs', source);
   */
  async save(path: string, content: string): Promise<void> {
    if (!PATH.test(path)) {
      throw new BadRequestException(
        `"${path.slice(0, 100)}" is not a path such as users/edit/edit.hbs.`,
      );
    }
    if (content.includes('\0')) throw new BadRequestException(`${path} is not text.`);
    const { dataSource } = this;
    const insert = dataSource.createQueryBuilder().insert().into(VIEWS_TABLE, ['path', 'content']);
    const [sql, parameters] = insert.values({ path, content }).getQueryAndParameters();
    // In TypeORM 0.3, `orUpdate` fails on a table that has no entity.
    const orUpdate = ['mysql', 'mariadb'].includes(dataSource.options.type)
      ? 'ON DUPLICATE KEY UPDATE content = VALUES(content)'
      : 'ON CONFLICT (path) DO UPDATE SET content = excluded.content';
    await dataSource.query(`${sql} ${orUpdate}`, parameters);
    await this.changed();
  }

  /** Removes a stored file, so that the next source's shows again. */
  async delete(path: string): Promise<void> {
    await this.dataSource
      .createQueryBuilder()
      .delete()
      .from(VIEWS_TABLE)
      .where('path = :path', { path })
      .execute();
    await this.changed();
  }

  describe(path: string): string {
    return `${VIEWS_TABLE}:${path}`;
  }

  load(): ViewFiles | Promise<ViewFiles> {
    const { fetched } = this;
    this.fetched = undefined;
    return fetched ?? this.files();
  }

  watch(changed: () => void): () => void {
    this.listeners.add(changed);
    const stop = poll(
      this.pollInterval,
      () => this.version(),
      () => this.fetch(),
    );
    return () => (stop(), void this.listeners.delete(changed));
  }

  /** A transaction may yet be rolled back; the poll after its commit brings the change. */
  private async changed(): Promise<void> {
    if (!this.units?.scopes.current) await this.fetch();
  }

  // Before anyone is told, so that no request waits for the database to give it its views.
  private async fetch(): Promise<void> {
    const turn = ++this.fetches;
    const files = await this.files();
    if (turn !== this.fetches) return;
    this.fetched = files;
    this.listeners.forEach((listener) => listener());
  }

  private async files(): Promise<ViewFiles> {
    return (await this.rows('content')).map(({ path, value }) => [path, value]);
  }

  /** From the contents, so that an edit with plain SQL shows too. */
  private async version(): Promise<string> {
    const isLocal = this.dataSource.options.type.includes('sqlite');
    const rows = await this.rows(isLocal ? 'content' : 'MD5(content)');
    return createHash('sha256').update(JSON.stringify(rows)).digest('hex');
  }

  private async rows(value: string): Promise<{ path: string; value: string }[]> {
    try {
      const select = this.dataSource.createQueryBuilder().select('path').addSelect(value, 'value');
      return await select.from(VIEWS_TABLE, 'stored').orderBy('path').getRawMany();
    } catch (cause) {
      const fix =
        "If the table is missing, add CreateViewsTable to the data source's migrations and run them.";
      throw new SetupError(
        `The stored views could not be read: ${(cause as Error).message}. ${fix}`,
        { cause },
      );
    }
  }
}
