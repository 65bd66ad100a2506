import type { DynamicModule } from '@nestjs/common';
import { adminEntity, AdminModule } from 'nestjs-feature-folders/admin';
import { signedInUser } from './auth/session.js';
import { ApprovalGroup, ApprovalList } from './domain/approval-list.js';
import { Approval, OrderGroup, PurchaseOrder } from './domain/purchase-order.js';
import { Role, User } from './domain/user.js';

export function admin(): DynamicModule {
  return AdminModule.forRoot({
    title: 'Approvals',
    authorize: (request) => signedInUser(request)?.role === Role.Administrator,
    entities: [
      adminEntity(User, {
        columns: ['id', 'firstName', 'lastName', 'email', 'role', 'active', 'manager'],
      }),
      ApprovalList,
      ApprovalGroup,
      PurchaseOrder,
      OrderGroup,
      Approval,
    ],
  });
}
