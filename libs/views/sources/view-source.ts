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
