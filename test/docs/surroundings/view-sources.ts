import type { DatabaseViews } from 'nestjs-feature-folders/typeorm';

export declare const databaseViews: DatabaseViews;
export declare const source: string;
