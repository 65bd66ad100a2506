/** Files by their paths, which have forward slashes and start at the source's root. */
export type ViewFiles = Iterable<readonly [path: string, content: string | Uint8Array]>;

/** A place that templates, and the assets and translations beside them, come from. */
export interface ViewSource {
  /** People change it while the app runs, so a broken template in it does not stop start-up. */
  readonly isEditable?: boolean;
  /** Names a path in this source, for errors. */
  describe(path: string): string;
  /** Its files. It is called at start-up and after each change, never for a plain request. */
  load(isWanted: (path: string) => boolean): ViewFiles | Promise<ViewFiles>;
  /** Calls `changed` when `load` would give something new. Returns the way to stop. */
  watch?(changed: () => void): () => void;
}

/** Calls `changed` whenever `versionOf` gives something new. Returns the way to stop. */
export function poll(
  interval: number,
  versionOf: () => unknown,
  changed: () => unknown,
): () => void {
  let known: unknown;
  let timer: NodeJS.Timeout | undefined;
  const check = async (): Promise<void> => {
    try {
      const version = await versionOf();
      if (timer && version !== known) await changed();
      known = version;
    } catch {
      // The database may be down, or a file half written. The next round tries again.
    }
    timer?.refresh();
  };
  timer = setTimeout(() => void check(), interval).unref();
  return () => void (timer = void clearTimeout(timer));
}

/** Editors save with a byte-order mark, as UTF-16 or with CRLF; the page is the same. */
export function decodeText(content: string | Uint8Array): string {
  const text = typeof content === 'string' ? content : decodeBytes(content);
  return text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
}

function decodeBytes(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text;
  } catch {
    // Reported below, with the fix.
  }
  throw new Error('The file is not UTF-8 text. Save it as UTF-8.');
}
