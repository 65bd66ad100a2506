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
