/** The messages of all fields, each once. */
export function distinctMessages(errors: Readonly<Record<string, readonly string[]>>): string[] {
  return [...new Set(Object.values(errors).flat())];
}
