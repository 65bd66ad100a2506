import { SetupError } from '../../common/index.js';
import type { NamingPolicy } from '../options.js';

/** From a name in the code to the one on the wire. */
export type Naming = (name: string) => string;

const separated = (separator: string) => (name: string) =>
  name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, `$1${separator}$2`)
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, `$1${separator}$2`)
    .toLowerCase();

const POLICIES = new Map<string, Naming>([
  ['snake_case', separated('_')],
  ['kebab-case', separated('-')],
  ['PascalCase', (name) => name.charAt(0).toUpperCase() + name.slice(1)],
]);

export function namingOf(policy: NamingPolicy | undefined): Naming | undefined {
  if (policy === undefined) return undefined;
  const rename = typeof policy === 'function' ? policy : POLICIES.get(policy);
  if (!rename) {
    const known = [...POLICIES.keys()].join(', ');
    throw new SetupError(
      `There is no naming policy "${String(policy)}". Use ${known} or a function.`,
    );
  }
  const names = new Map<string, string>();
  return (name) => {
    const renamed = names.get(name) ?? rename(name);
    if (names.size < 10_000) names.set(name, renamed);
    return renamed;
  };
}
