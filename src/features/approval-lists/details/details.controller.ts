import { Feature, MediatedController } from 'nestjs-feature-folders';
import { ApprovalListDetailsQuery } from './details.query.js';

@Feature({ query: ApprovalListDetailsQuery })
export class ApprovalListDetailsController extends MediatedController {}
