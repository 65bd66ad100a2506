import { type MigrationInterface, type QueryRunner, Table, type TableOptions } from 'typeorm';
import { integer, key, reference, text } from './columns.js';

const tablesWith = (instant: string): TableOptions[] => [
  {
    name: 'purchase_orders',
    columns: [
      key,
      integer('version'),
      text('title', 100),
      { name: 'amount', type: 'decimal', precision: 12, scale: 2 },
      text('status', 20),
      { name: 'createdAt', type: instant },
      integer('requesterId'),
      text('approvalListName', 100),
      text('rejectionReason', 500, { isNullable: true }),
    ],
    foreignKeys: [reference('requesterId', 'users')],
  },
  {
    name: 'order_groups',
    columns: [key, integer('orderId'), integer('position'), text('name', 100)],
    indices: [{ columnNames: ['orderId'] }],
    foreignKeys: [reference('orderId', 'purchase_orders', 'CASCADE')],
  },
  {
    name: 'approvals',
    columns: [
      key,
      integer('groupId'),
      integer('approverId'),
      text('status', 20),
      { name: 'decidedAt', type: instant, isNullable: true },
    ],
    indices: [{ columnNames: ['groupId'] }, { columnNames: ['approverId', 'status'] }],
    foreignKeys: [
      reference('groupId', 'order_groups', 'CASCADE'),
      reference('approverId', 'users'),
    ],
  },
];

export class CreateOrders implements MigrationInterface {
  readonly name = 'CreateOrders1797984000000';

  async up(runner: QueryRunner): Promise<void> {
    const instant = runner.dataSource.driver.normalizeType({ type: Date });
    for (const table of tablesWith(instant)) await runner.createTable(new Table(table));
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const name of ['approvals', 'order_groups', 'purchase_orders'])
      await runner.dropTable(name);
  }
}
