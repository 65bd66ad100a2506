import type { TypeOrmModuleOptions } from '@nestjs/typeorm';
import { CreateOutboxTable } from 'nestjs-feature-folders/events';
import { ApprovalGroup, ApprovalList } from '../domain/approval-list.js';
import { Approval, OrderGroup, PurchaseOrder } from '../domain/purchase-order.js';
import { User } from '../domain/user.js';
import { CreateOrders } from './create-orders.js';
import { CreateTables } from './create-tables.js';
import { Seed } from './seed.js';

export function databaseOptions(url = ''): TypeOrmModuleOptions {
  const common = {
    entities: [User, ApprovalList, ApprovalGroup, PurchaseOrder, OrderGroup, Approval],
    migrations: [CreateTables, Seed, CreateOutboxTable, CreateOrders],
    migrationsRun: true,
    retryAttempts: 0,
  };
  if (url === '' || url.startsWith('sqlite:')) {
    const database = url.slice('sqlite:'.length) || 'data/sample.sqlite';
    return { ...common, type: 'better-sqlite3', database, enableWAL: true };
  }
  if (/^postgres(ql)?:/.test(url)) return { ...common, type: 'postgres', url };
  if (/^(mysql|mariadb):/.test(url)) return { ...common, type: 'mariadb', url, charset: 'utf8mb4' };
  throw new Error('DATABASE_URL must start with sqlite:, postgres:// or mysql://.');
}
