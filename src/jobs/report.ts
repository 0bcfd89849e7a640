// Turns exact outcomes and counts into the fields of a result. A bound is only ever rounded outwards.
import { boundedCount } from '../arrangement/chambers/invariants.js';
import { polynomialFrom } from '../arrangement/orbits/whitney.js';
import { abs, exactNumber } from '../exact/bigint.js';
import { signedRoot } from '../exact/float.js';
import { Rational } from '../exact/rational.js';
import { requireWithinBound, type Candidate, type Outcome } from '../model/outcome.js';
import { selection } from '../objectives/reduction.js';
import type { ChamberResult, Invariants, Residues, Solution, SolveResult, Status } from '../types.js';

/** The float nearest to `exact`, moved outwards if it fell on the wrong side for a bound. */
export function boundAsNumber(exact: Rational, sense: 'max' | 'min'): number {
  const outwards = sense === 'max' ? 1 : -1;
  const nearest = exact.toNumber();
  if (outwards * Rational.ofFloat(nearest).compare(exact) >= 0 || Math.abs(nearest) === Number.MAX_VALUE)
    return nearest;
  // |nearest| · EPSILON is at least the distance to the next float. Under 2^-1022, `toNumber` may give 0, so the step
  // is never less than twice that.
  return nearest + outwards * Math.max(Math.abs(nearest) * Number.EPSILON, 2 ** -1021);
}

/** A bound on ρ from one on ρ · |ρ|. The float root moves outwards until its exact square is on the safe side. */
function rootBound(exact: Rational, sense: 'max' | 'min'): number {
  const outwards = sense === 'max' ? 1 : -1;
  const signedSquare = (root: number): Rational => Rational.ofFloat(root).multiply(Rational.ofFloat(Math.abs(root)));
  let root = exact.sign * Math.sqrt(exact.abs().toNumber());
  // The root is 0 if the square underflows. The least step then passes it at once, since its own square is 2^-1000.
  while (outwards * signedSquare(root).compare(exact) < 0)
    root += outwards * Math.max(Math.abs(root) * Number.EPSILON, 2 ** -500);
  return root;
}

export function statusOf({ best, finished }: Pick<Outcome, 'best' | 'finished'>): Status {
  if (finished) return best ? 'optimal' : 'infeasible';
  return best ? 'bounded' : 'unknown';
}

/** Turns a reduction's values, which are maximised, back into the problem's own. */
export class Reporter {
  /** With `isSquared`, an exact value is v · |v|, where v is the value to report. */
  constructor(
    private readonly sense: 'max' | 'min',
    private readonly isSquared = false,
  ) {}

  exact(value: Rational): Rational {
    return this.sense === 'max' ? value : value.negate();
  }

  number(value: Rational): number {
    const float = this.exact(value).toNumber();
    return this.isSquared ? signedRoot(float) : float;
  }

  solution({ value, x }: Candidate): Solution {
    return { value: this.number(value), exact: this.exact(value).toString(), selected: selection(x) };
  }

  answer(outcome: Outcome): Pick<SolveResult, 'status' | 'value' | 'exact' | 'bound' | 'exactBound' | 'selected'> {
    const { best, bound } = outcome;
    requireWithinBound(best?.value, bound);
    const finished = outcome.finished || (best !== undefined && bound?.compare(best.value) === 0);
    const { value, exact, selected } = best ? this.solution(best) : ({} as Partial<Solution>);
    const status = statusOf({ best, finished });
    if (finished || !bound)
      return withoutUndefined({ status, value, exact, bound: finished ? value : undefined, selected });
    const exactBound = this.exact(bound);
    return withoutUndefined({
      status,
      value,
      exact,
      bound: this.isSquared ? rootBound(exactBound, this.sense) : boundAsNumber(exactBound, this.sense),
      exactBound: `${exactBound}`,
      selected,
    });
  }
}

export function withoutUndefined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

export function countFields(
  count: bigint,
  polynomial?: bigint[],
): Pick<ChamberResult, 'count' | 'exactCount' | keyof Invariants> {
  return withoutUndefined({
    count: Number(count),
    exactCount: Number.isSafeInteger(Number(count)) ? undefined : `${count}`,
    polynomial: polynomial?.map(exactNumber),
    bounded: polynomial && exactNumber(boundedCount(polynomial)),
  });
}

/** The fields of a whole count by orbits, or undefined if its residues fail their check. */
export function fieldsFromResidues(residues: Residues): ReturnType<typeof countFields> | undefined {
  const polynomial = polynomialFrom(residues.whitney, residues);
  if (!polynomial) return undefined;
  // By Zaslavsky's theorem there are |χ(−1)| chambers.
  const count = polynomial.reduce((sum, coefficient) => sum + abs(coefficient), 0n);
  return countFields(count, residues.polynomial ? polynomial : undefined);
}
