/** A replacer for `JSON.stringify`, which refuses big integers. */
export function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? String(value) : value;
}
