export { AdminModule } from './admin.module.js';
export { adminMessage, type AdminMessages } from './messages.js';
export {
  adminEntity,
  type AdminEntity,
  type AdminEntityOptions,
  type AdminOptions,
  type AdminRequest,
  type AdminScope,
} from './options.js';
