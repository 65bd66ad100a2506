import type { ViewFiles, ViewSource } from './view-source.js';

/** What `memoryViews` returns. A change shows on the next request. */
export class MemoryViews implements ViewSource {
  readonly isEditable = true;
  private readonly listeners = new Set<() => void>();

  /** @internal */
  constructor(private readonly files: Map<string, string | Uint8Array>) {}

  /** Adds or replaces a file. The next page has it. */
  set(path: string, content: string | Uint8Array): void {
    this.files.set(path, content);
    this.listeners.forEach((listener) => listener());
  }

  /** Removes a file. */
  delete(path: string): void {
    this.files.delete(path);
    this.listeners.forEach((listener) => listener());
  }

  describe(path: string): string {
    return `memory:${path}`;
  }

  load(): ViewFiles {
    return this.files;
  }

  watch(changed: () => void): () => void {
    this.listeners.add(changed);
    return () => void this.listeners.delete(changed);
  }
}

/**
 * Views given as text, by their paths from the features folder.
 * @example
 * memoryViews({ 'shared/banner.hbs': '<p>Staging</p>' })
 */
export function memoryViews(files: Record<string, string | Uint8Array> = {}): MemoryViews {
  return new MemoryViews(new Map(Object.entries(files)));
}
