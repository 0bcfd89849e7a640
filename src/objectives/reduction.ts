// A reduction solves one type of problem by one search of the normal form, or by a loop of such searches.
import type { Rational } from '../exact/rational.js';
import type { Maximiser } from '../methods/index.js';
import type { Constraints } from '../model/domain.js';
import { valueOf, type Objective } from '../model/objective.js';
import type { Candidate, Outcome } from '../model/outcome.js';
import type { Progress, SolveResult } from '../types.js';

/** Told of the best value and the bound as they close in. Returns whether they are close enough. */
export type Watch = (best: Rational | undefined, bound: Rational, progress?: Partial<Progress>) => boolean;

export type Listing = Pick<Outcome, 'points' | 'finished'>;

/**
 * How one type of problem is solved, under given constraints. Every reduction maximises; a minimum is negated first.
 */
export interface Reduction {
  /** A reduction may use `gap`, which `watch` already enforces, to discard regions sooner. */
  optimise(watch: Watch, gap?: number): Promise<Outcome>;
  /** Called only after `optimise` proved this value. A search may rely on there being no better one. */
  optima?(value: Rational, limit: number): Promise<Listing>;
  localOptima?(limit: number): Promise<Listing>;
  /** The outcomes for single sizes that `optimise` found on its way. */
  bySize?: Map<number, Outcome>;
  /** The value of a selection, or undefined if it has none, as when a correlation has a constant column. */
  valueAt?(x: Int32Array): Rational | undefined;
  /** What the result says besides the value and the selection. */
  details?(best: Candidate): Partial<SolveResult>;
}

/** What is done once for a problem, whatever its constraints. */
export interface PreparedProblem {
  reduction(constraints: Constraints): Reduction;
  /** Whether the reduction is one search of the normal form, with no loop around it. */
  direct: boolean;
  /** Whether the searches of such a loop can be enumerations. It is false if not even a direct search can. */
  enumerable?: boolean;
  /** Whether it is a matrix with no low rank. */
  anyRank?: boolean;
  /** Whether it has more features than a search for local optima can take. */
  hasManyFeatures?: boolean;
  factorisation?: SolveResult['factorisation'];
}

/** An objective that is already one search of the normal form. */
export function directReduction(maximiser: Maximiser, objective: Objective, constraints: Constraints): Reduction {
  return {
    optimise: (enough, gap) => maximiser.maximise(objective, constraints, { enough, gap }),
    optima: (cutoff, limit) => maximiser.maximise(objective, constraints, { aim: 'optima', cutoff, limit }),
    localOptima: (limit) => maximiser.maximise(objective, constraints, { aim: 'stable', limit }),
    valueAt: (x) => valueOf(objective, x),
  };
}

export function selection(x: Int32Array): number[] {
  const selected: number[] = [];
  for (let i = 0; i < x.length; i++) if (x[i]) selected.push(i);
  return selected;
}
