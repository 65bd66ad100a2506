/** The command cannot run as it was given. It ends with exit code 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
