import type { ViewFile } from '../../views/index.js';
import type { PostedForm } from '../http/exchange.js';
import type { Slice } from '../routing/slice.js';

/** Where a page is shown: in a request, or in a text that is rendered with none. */
export interface Visit {
  readonly slice?: Slice;
  readonly query?: object;
  readonly path: string;
  readonly search: string;
  /** Parameters that links to this same page keep, though the query does not take them. */
  readonly kept: readonly string[];
  readonly postedForm?: PostedForm;
  /** In front of each address. Empty in a request. */
  origin(): string;
  token(): string | undefined;
  assetUrl(file: ViewFile): string;
}
