import { CommandHandler } from '@nestjs/cqrs';
import {
  adminEntity,
  adminMessage,
  type AdminMessages,
  AdminModule,
  type AdminRequest,
} from 'nestjs-feature-folders/admin';

class Address {
  city: string;
}
class Team {
  id: number;
}
class User {
  id: number;
  name: string;
  address: Address;
  team: Team | null;
  reports: User[];
}
interface AppRequest extends AdminRequest {
  user?: { teamId: number };
}

AdminModule.forRoot({
  authorize: (request: AppRequest, scope, entity) =>
    scope === 'read' || (entity === User && !!request.user),
  entities: [
    Team,
    adminEntity(User, {
      columns: ['name', 'team', 'teamId', 'address.city'],
      inline: ['reports'],
      rows: ({ user }: AppRequest) => ({ team: { id: user!.teamId } }),
    }),
    // @ts-expect-error No such column.
    adminEntity(User, { hidden: ['nmae'] }),
    // @ts-expect-error No such column in the embedded object.
    adminEntity(User, { readOnly: ['address.town'] }),
    // @ts-expect-error The filter names no column.
    adminEntity(User, { rows: () => ({ tenant: 1 }) }),
  ],
});

// @ts-expect-error It is closed without authorize.
AdminModule.forRoot({ entities: [User] });

@CommandHandler(adminMessage(User, 'update'))
export class Rename {
  async execute({ name, $context }: AdminMessages<User>['update']) {
    void [name?.trim(), $context.request.headers];
  }
}
