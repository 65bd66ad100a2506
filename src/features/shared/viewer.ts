import { LayoutData } from 'nestjs-feature-folders';
import { type SignedInUser, signedInUser } from '../../auth/session.js';
import { Role } from '../../domain/user.js';

/** Gives each page `@user` and `@isAdministrator`. */
@LayoutData()
export class Viewer {
  load(request: object): { user?: SignedInUser; isAdministrator: boolean } {
    const user = signedInUser(request);
    return { user, isAdministrator: user?.role === Role.Administrator };
  }
}
