import type { FactoryProvider, ModuleMetadata } from '@nestjs/common';
import type { MessageTexts } from '../mediator/index.js';

/** How fields are named in JSON and in REST query strings. By default, as in the code. */
export type NamingPolicy = 'snake_case' | 'kebab-case' | 'PascalCase' | ((name: string) => string);

export interface ApiOptions {
  /** @default 'api' */
  prefix?: string;
  /**
   * With `false`, only slices that say `api: true` are served as REST.
   * @default true
   */
  default?: boolean;
  naming?: NamingPolicy;
}

/** What must be known before injection starts, as it decides which controllers there are. */
export interface DiscoveryOptions {
  /** The absolute path of the folder that holds the slices. */
  root: string;
  /** Serves slices as REST too. Leave it out for pages only. */
  api?: ApiOptions;
  /** Modules that export what slices inject. */
  imports?: ModuleMetadata['imports'];
  /** The app's own loader, which Vitest needs: `(url) => import(url)`. */
  import?: (url: string) => Promise<unknown>;
  /** For bundlers: each file's exports, or a loader of them, by its path from `root`. */
  modules?: Record<string, unknown>;
}

export interface Limits {
  /**
   * Bytes in a form, not counting its files.
   * @default 2_000_000
   */
  formSize: number;
  /**
   * Fields in a form or a query string.
   * @default 25_000
   */
  fields: number;
  /**
   * Levels of nesting.
   * @default 32
   */
  depth: number;
  /**
   * Items in a list.
   * @default 10_000
   */
  listLength: number;
  /**
   * Bytes in all files of one request.
   * @default 25_000_000
   */
  uploadSize: number;
}

export interface RuntimeOptions {
  /**
   * Shows the cause of a 500 to the client. By default it is on if `NODE_ENV` is `development`,
   * or is unset and the npm script has `--watch`.
   */
  development?: boolean;
  /**
   * For `{{display}}` and `{{@lang}}`.
   * @default 'en'
   */
  locale?: string;
  /**
   * The IANA zone in which forms take, and pages show, a date with a time.
   * @default 'UTC'
   */
  timeZone?: string;
  /** Replaces error messages, by rule name: `{ required: 'Fill in {label}.' }`. */
  messages?: MessageTexts;
  limits?: Partial<Limits>;
  csrf?: {
    /** Other origins that may post to slices, such as `https://shop.example.com`. */
    trustedOrigins?: readonly string[];
    /** Slices with no forgery protection, by folder (`hooks/payment`) or route (`/hooks/payment`). */
    exclude?: readonly string[];
  };
  forms?: {
    /**
     * The class names that the form helpers write.
     * @default 'plain'
     */
    style?: 'plain' | 'bootstrap5';
  };
  views?: {
    /** Watches the files for changes. By default it is on unless `NODE_ENV` is `production`. */
    reload?: boolean;
    /** Folders of views that have not moved yet. By default, `views` beside and above `root`. */
    legacy?: readonly string[];
  };
}

export interface FeatureFoldersOptions extends DiscoveryOptions, RuntimeOptions {}

export interface FeatureFoldersAsyncOptions extends DiscoveryOptions {
  inject?: FactoryProvider['inject'];
  useFactory: (...dependencies: never[]) => RuntimeOptions | Promise<RuntimeOptions>;
}
