import { LayoutData } from 'nestjs-feature-folders';
import { type SignedInUser, signedInUser } from '../../auth/session.js';

/** Gives each page `@user`. */
@LayoutData()
export class Viewer {
  load(request: object): { user?: SignedInUser } {
    return { user: signedInUser(request) };
  }
}
