import type { Value } from '../code/values.js';
import { keyOf, type Place, type Problem, type Report } from '../report.js';
import type { Setting } from './scope.js';

interface Failure {
  readonly place: Place;
  readonly problem: Problem;
  readonly conditions: readonly string[];
  readonly isOptional: boolean;
}

/** What a place in a template was on each page that reached it. */
interface History {
  hasPassed?: boolean;
  isArgument?: boolean;
  readonly looks: Set<unknown>;
}

/**
 * A shared template meets many models. What holds for some of them passes for the others only if
 * the template allows for that: it tests the name, stands in a branch that tells them apart, is a
 * layout, or reads an argument that a caller may leave out.
 */
export class Verdicts {
  private readonly histories = new Map<string, History>();
  private readonly failures: Failure[] = [];

  constructor(private readonly report: Report) {}

  pass(place: Place, kind: Problem['kind'], value?: Value): void {
    const history = this.historyOf(`${keyOf(place)} ${kind}`);
    history.hasPassed = true;
    history.isArgument ||= value?.isArgument;
  }

  fail(place: Place, scope: Setting, problem: Problem, isTest = false): void {
    const isOptional = isTest || Boolean(scope.isLayout);
    this.failures.push({ place, problem, conditions: scope.conditions, isOptional });
  }

  /** Records what a condition reads, and returns its key. `look` is the same for like values. */
  condition(place: Place, look: unknown): string {
    const key = keyOf(place);
    this.historyOf(key).looks.add(look);
    return key;
  }

  settle(): void {
    for (const { place, problem, conditions, isOptional } of this.failures) {
      const history = this.histories.get(`${keyOf(place)} ${problem.kind}`);
      const isBranched = conditions.some((key) => this.historyOf(key).looks.size > 1);
      const isAllowed = isOptional || isBranched || history?.isArgument;
      if (!history?.hasPassed || !isAllowed) this.report.add(place, problem);
    }
  }

  private historyOf(key: string): History {
    let history = this.histories.get(key);
    if (!history) this.histories.set(key, (history = { looks: new Set() }));
    return history;
  }
}
