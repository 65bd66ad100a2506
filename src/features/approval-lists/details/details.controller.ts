import { Feature, MediatedController } from 'nestjs-feature-folders';
import { ApprovalListDetails, ApprovalListDetailsQuery } from './details.query.js';

@Feature({ query: ApprovalListDetailsQuery, result: ApprovalListDetails })
export class ApprovalListDetailsController extends MediatedController {}
