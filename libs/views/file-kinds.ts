/** That of a browser script is `.client.js`. */
const EXTENSION = /(\.client(?=\.js$))?\.\w+$/;

const MEDIA_TYPES = new Map([
  ['.css', 'text/css; charset=utf-8'],
  ['.client.js', 'text/javascript; charset=utf-8'],
  ['.png', 'image/png'],
  ['.jpg', 'image/jpeg'],
  ['.jpeg', 'image/jpeg'],
  ['.gif', 'image/gif'],
  ['.webp', 'image/webp'],
  ['.svg', 'image/svg+xml'],
  ['.woff2', 'font/woff2'],
]);

/** The media type of a file that may be served to anyone. */
export function mediaTypeOf(path: string): string | undefined {
  return MEDIA_TYPES.get(EXTENSION.exec(path)?.[0] ?? '');
}

/** What a file beside the templates is, if it is anything of ours. */
export function kindOf(path: string): 'asset' | 'translations' | undefined {
  if (mediaTypeOf(path)) return 'asset';
  return /(^|\/)locales\/[^/]+\.json$/.test(path) ? 'translations' : undefined;
}

export function withoutExtension(path: string): string {
  return path.replace(EXTENSION, '');
}
