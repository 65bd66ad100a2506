import { Feature } from 'nestjs-feature-folders';

@Feature()
export class AboutController {}
