import type { User } from '../../../src/domain/user.js';
import type { EditApprovalListCommand } from '../../../src/features/approval-lists/edit/edit.messages.js';
import type { ListUsersQuery } from '../../../src/features/users/index/index.query.js';

export declare const query: ListUsersQuery & { role?: User['role']; cursor?: string };
export declare const command: EditApprovalListCommand;
export declare const rows: User[];
