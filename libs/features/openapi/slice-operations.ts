import { bodyFieldOf, isRead, type Route } from '../routing/slice.js';
import type { Operation } from './operation.js';

/** What one REST route of a slice does. `withoutId` is the second path of an optional id. */
export function operationOf({ slice, verb }: Route, withoutId: boolean): Operation {
  const { folder, name, query, command, options, naming, routes } = slice;
  const verbs = routes.filter(({ face }) => face === 'api').map((route) => route.verb);
  const mainVerb = verbs.find((each) => !isRead(each)) ?? verbs[0];
  const verbSuffix = `_${verb.toLowerCase()}`;
  const pathSuffix = withoutId ? '_withoutId' : '';
  const idSuffix = (verb === mainVerb ? '' : verbSuffix) + pathSuffix;
  const common = {
    id: folder.split('/').map(camel).join('_') + verbSuffix + pathSuffix,
    tag: folder.slice(0, -name.length - 1) || name,
    place: folder,
    naming,
  };
  if (!isRead(verb)) {
    const { commandResult = query ? undefined : options.result } = options;
    return {
      ...common,
      message: command,
      bodyField: bodyFieldOf(slice),
      result: commandResult,
      merges: verb === 'PATCH' && query !== undefined,
      creates: verb === 'POST' && name === 'create',
      share: { idSuffix, takes: (status) => !query || status !== 200 },
    };
  }
  if (!query) {
    const share = { idSuffix, takes: (): boolean => false };
    return { ...common, message: command, result: command, showsDefaults: true, share };
  }
  // What PATCH merges onto is a command, as what a form shows is what it posts.
  const { result = verbs.includes('PATCH') ? command : undefined } = options;
  const share = { idSuffix, takes: (status: number): boolean => !command || status === 200 };
  return { ...common, message: query, result, share };
}

function camel(segment: string): string {
  return segment.replace(/[^\p{L}\p{N}_]+(.?)/gu, (_, next: string) => next.toUpperCase());
}
