export const PACKAGE = 'nestjs-feature-folders';
