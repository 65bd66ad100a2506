import type { CanActivate, FactoryProvider, ModuleMetadata } from '@nestjs/common';
import type { Class } from '../common/index.js';
import type { MessageTexts } from '../mediator/index.js';
import type { TemplateEngine, ViewSource } from '../views/index.js';
import type { ViewExpander } from './variants/expanders.js';
import type { ViewRequest } from './variants/view-request.js';

/** How fields are named in JSON and in REST query strings. By default, as in the code. */
export type NamingPolicy = 'snake_case' | 'kebab-case' | 'PascalCase' | ((name: string) => string);

/** How slices are served as REST. */
export interface ApiOptions {
  /** @default 'api' */
  prefix?: string;
  /**
   * With `false`, only slices that say `api: true` are served as REST.
   * @default true
   */
  default?: boolean;
  /** How fields are spelled in JSON and in query strings. By default, as in the code. */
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
  /** Replaces the paths that folders give. It gets the usual one, and returns the one to serve. */
  route?: (usual: { folder: string; face: 'page' | 'api'; method: string; path: string }) => string;
}

/** The options of `forFeature`: a second tree of slices, below a prefix. */
export interface AreaOptions extends DiscoveryOptions {
  /** In front of the area's routes, and of its folders' names in links and views. */
  prefix: string;
  /** They run before the controllers' own. */
  guards?: readonly (CanActivate | Class<CanActivate>)[];
  /** The folder of the slice that is also served at the prefix itself. By default, `home/index`. */
  defaultPage?: string;
}

/** Where views come from, and how they are found. */
export interface ViewOptions {
  /** Watches the features folder for changes. By default it is on unless `NODE_ENV` is `production`. */
  reload?: boolean;
  /** Folders of views that have not moved yet. By default, `views` beside and above `root`. */
  legacy?: readonly string[];
  /** More places for views. Earlier ones win. The features folder is last, or where `'features'` stands. */
  sources?: readonly (ViewSource | Class<ViewSource> | 'features')[];
  /** Earlier ones outrank later ones. A class must be a provider. */
  expanders?: readonly (ViewExpander | Class<ViewExpander>)[];
  /**
   * Where a view is sought. `{parent}` is each folder above `{folder}`, and `{feature}` its name.
   * @default ['{folder}/{name}', '{parent}/shared/{name}']
   */
  locations?: readonly string[];
  /** Another template language. Its files go before Handlebars files of the same name. */
  engine?: TemplateEngine;
  /**
   * How many pairs of a folder and a variant keep their look-ups.
   * @default 2000
   */
  cacheSize?: number;
}

/** How much one request to a slice may bring. Past a limit, the answer is a 400 or a 413. */
export interface Limits {
  /**
   * Bytes in JSON or in a form, not counting its files.
   * @default 2_000_000
   */
  bodySize: number;
  /**
   * Fields in a form or a query string.
   * @default 25_000
   */
  fields: number;
  /**
   * Values in JSON, or in any message once it is bound. A row counts with all the fields of its class.
   * @default 100_000
   */
  values: number;
  /**
   * Rows in a posted form that the server shows again.
   * @default 2000
   */
  formRows: number;
  /**
   * Levels of nesting.
   * @default 32
   */
  depth: number;
  /**
   * Items in a list or a dictionary. An index must be below it.
   * @default 10_000
   */
  listLength: number;
  /**
   * Bytes in all files of one request.
   * @default 25_000_000
   */
  uploadSize: number;
}

/** The options that `forRootAsync` can take from a provider. */
export interface RuntimeOptions {
  /**
   * Shows the cause of a 500 to the client. By default it is on if `NODE_ENV` is `development`,
   * or is unset and the npm script has `--watch`.
   */
  development?: boolean;
  /**
   * The app's own language, and the one for a visitor who asks for none of `locales`.
   * @default 'en'
   */
  locale?: string;
  /** The other languages. `?lang=`, `localeFrom` and `Accept-Language` choose, in that order. */
  locales?: readonly string[];
  /** The language that the app knows the visitor to want, as from a profile. */
  localeFrom?: (request: ViewRequest) => string | undefined | Promise<string | undefined>;
  /** The site's address with no global prefix, for links in what is rendered with no request. */
  baseUrl?: string;
  /**
   * The IANA zone in which forms take, and pages show, a date with a time.
   * @default 'UTC'
   */
  timeZone?: string;
  /** Replaces error messages, by rule name: `{ required: 'Fill in {label}.' }`. */
  messages?: MessageTexts;
  /** How much one request may bring. */
  limits?: Partial<Limits>;
  /** Exceptions to the protection from cross-site forgery. */
  csrf?: {
    /** Other origins that may post to slices, such as `https://shop.example.com`. */
    trustedOrigins?: readonly string[];
    /** Slices with no forgery protection, by folder (`hooks/payment`) or route (`/hooks/payment`). */
    exclude?: readonly string[];
  };
  /** What the form helpers write. */
  forms?: {
    /**
     * The class names that the form helpers write.
     * @default 'plain'
     */
    style?: 'plain' | 'bootstrap5';
  };
  /** Where views come from, and how they are found. */
  views?: ViewOptions;
}

/** The options of `forRoot`. */
export interface FeatureFoldersOptions extends DiscoveryOptions, RuntimeOptions {}

/** The options of `forRootAsync`. Those that decide the routes stand outside the factory. */
export interface FeatureFoldersAsyncOptions extends DiscoveryOptions {
  inject?: FactoryProvider['inject'];
  useFactory: (...dependencies: never[]) => RuntimeOptions | Promise<RuntimeOptions>;
}
