import { type MigrationInterface, type QueryRunner, Table, type TableOptions } from 'typeorm';
import { integer, key, reference, text } from './columns.js';

const TABLES: TableOptions[] = [
  {
    name: 'users',
    columns: [
      key,
      integer('version'),
      text('lastName', 50),
      text('firstName', 50),
      text('email', 254, { isUnique: true }),
      text('role', 20),
      { name: 'active', type: 'boolean' },
      { name: 'hiredOn', type: 'date', isNullable: true },
      { name: 'approvalLimit', type: 'decimal', precision: 12, scale: 2, isNullable: true },
      text('phone', 30, { isNullable: true }),
      { name: 'notes', type: 'text', isNullable: true },
      integer('managerId', { isNullable: true }),
    ],
    foreignKeys: [reference('managerId', 'users')],
  },
  {
    name: 'approval_lists',
    columns: [key, integer('version'), text('name', 100), integer('ownerId')],
    foreignKeys: [reference('ownerId', 'users')],
  },
  {
    name: 'approval_groups',
    columns: [key, integer('listId'), integer('position'), text('name', 100)],
    foreignKeys: [reference('listId', 'approval_lists', 'CASCADE')],
  },
  {
    name: 'approval_group_approvers',
    columns: [integer('groupId', { isPrimary: true }), integer('userId', { isPrimary: true })],
    foreignKeys: [reference('groupId', 'approval_groups', 'CASCADE'), reference('userId', 'users')],
  },
];

export class CreateTables implements MigrationInterface {
  // TypeORM orders migrations by the number at the end of the name.
  readonly name = 'CreateTables1797811200000';

  async up(runner: QueryRunner): Promise<void> {
    for (const table of TABLES) await runner.createTable(new Table(table));
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const { name } of TABLES.toReversed()) await runner.dropTable(name);
  }
}
