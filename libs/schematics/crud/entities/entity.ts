import type ts from 'typescript';
import type { Literal } from '../../app/sources.js';

/** What a column holds, as far as a form needs to know. */
export type Kind =
  | 'text'
  | 'uuid'
  | 'integer'
  | 'bigint'
  | 'decimal'
  | 'float'
  | 'boolean'
  | 'day'
  | 'time'
  | 'instant'
  | 'enum'
  | 'other';

export interface Value {
  readonly kind: Kind;
  /** `string`, `number`, `bigint`, `boolean` or `Date`; for `other`, whatever was written. */
  readonly type: string;
  readonly length?: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly members?: readonly { name?: string; value: string | number }[];
  /** Set if the members are those of an enum that can be imported. */
  readonly enum?: ts.EnumDeclaration;
}

export interface Column extends Value {
  readonly property: string;
  /** In the database. */
  readonly name: string;
  readonly databaseType: string;
  readonly isKey: boolean;
  readonly isVersion: boolean;
  readonly isNullable: boolean;
  readonly isTransformed: boolean;
  /** `select: false`, or the date of a soft delete. */
  readonly isHidden: boolean;
  readonly isInserted: boolean;
  readonly isUpdated: boolean;
  /** An insert may leave it out. */
  readonly hasDefault: boolean;
  readonly default?: Literal;
}

export interface Relation {
  readonly property: string;
  readonly target?: ts.ClassDeclaration;
  /** `parent` holds a foreign key; `links` owns a join table. */
  readonly kind: 'parent' | 'composite' | 'links' | 'inverse';
  readonly isNullable: boolean;
  readonly joinName?: string;
  readonly referenced?: string;
}

export interface Entity {
  readonly declaration: ts.ClassDeclaration;
  readonly name: string;
  readonly columns: readonly Column[];
  readonly relations: readonly Relation[];
  /** All members of the class, mapped or not, in the order in which they are declared. */
  readonly order: readonly string[];
}
