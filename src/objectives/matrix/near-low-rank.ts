// Solves a matrix that is only near a low rank: searches the approximation, and allows for what it leaves out.
import { toUnitFloats } from '../../exact/int-vector.js';
import type { Rational } from '../../exact/rational.js';
import type { Maximiser } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import type { Objective } from '../../model/objective.js';
import { betterCandidate, requireWithinBound, type Candidate, type Outcome } from '../../model/outcome.js';
import type { ParsedProblem } from '../problem-type.js';
import type { Listing, Reduction, Watch } from '../reduction.js';
import type { Residual } from './approximate.js';
import { addMultiple, distanceFromSpan } from './spectrum.js';

const PROOF_WORK = 5e8;
/** Listing the rivals is harder than finding the best point, so after this much work there is no hope of that proof. */
const HOPELESS_WORK = 8 * PROOF_WORK;
/** The approximation is then solved only to within its slack, divided by this. */
const SLACK_PARTS = 8n;
const MOST_RIVALS = 2000;
/** The most entries that the proof may read. Valuing one rival reads every entry of the matrix. */
const PROOF_ENTRIES = 1e9;

/**
 * The most by which a point's true value can be better than its approximate one. That difference is the sum of
 * Eᵢⱼ zᵢ zⱼ over i ≠ j, where E is the residual.
 */
export function slackOf({ above, below, largest }: Residual, { spin, sense, constraints }: ParsedProblem): Rational {
  // A product of spins can have either sign, so every entry can help.
  if (spin) return above.add(below);
  // A product of binary variables is 0 or 1, so only entries of one sign help, and m items select m (m − 1) entries.
  const helpful = sense === 'max' ? above : below;
  const most = Math.min(constraints.size, constraints.k?.most ?? constraints.size);
  return helpful.min(largest.multiply(BigInt(most * (most - 1))));
}

function onlyCosts({ form }: Objective): boolean {
  return form.every((row, a) => row[a].sign <= 0);
}

/**
 * A guess at whether an approximation holds only a model's penalties, and leaves out what the model is about. It then only
 * ever costs, and the linear terms that it does not explain are too small to tell points apart by more than the slack.
 */
export function isPenalty(approximation: Objective, slack: Rational, size: number): boolean {
  if (!onlyCosts(approximation)) return false;
  const { vectors, form, linear } = approximation;
  const scaled = vectors.map(toUnitFloats);
  const factors = scaled.filter((_, a) => form[a][a].sign !== 0).map(({ floats }) => floats);
  const terms = new Float64Array(size);
  scaled.forEach(({ floats, exponent }, a) => addMultiple(terms, linear[a].shift(-exponent).toNumber(), floats));
  return distanceFromSpan(terms, factors) / Math.sqrt(size) < slack.toNumber() / Number(SLACK_PARTS);
}

/** No point's true value is more than `slack` above its approximate one. */
export class NearLowRank implements Reduction {
  private rivals: Candidate[] = [];

  constructor(
    private readonly maximiser: Maximiser,
    private readonly approximation: Objective,
    private readonly slack: Rational,
    private readonly constraints: Constraints,
    readonly valueAt: (x: Int32Array) => Rational,
  ) {}

  async optimise(watch: Watch): Promise<Outcome> {
    const { maximiser, approximation, constraints, slack } = this;
    const lastWork = maximiser.work + HOPELESS_WORK;
    const isNearEnough: Watch = (best, bound) =>
      best !== undefined &&
      (onlyCosts(approximation) || bound.subtract(best).multiply(SLACK_PARTS).compare(slack) <= 0);
    const enough: Watch = (best, bound, progress) =>
      watch(best, bound.add(slack), progress) || (maximiser.work > lastWork && isNearEnough(best, bound));
    const first = await maximiser.maximise(approximation, constraints, { enough });
    const bound = first.bound?.add(slack);
    if (!first.best) return { ...first, bound };
    let best = { x: first.best.x, value: this.valueAt(first.best.x) };
    if (!first.finished) return { best, bound, finished: false, points: [] };

    // Only a point whose approximate value is within the slack of the best can be better. If there are few such
    // rivals, valuing them all is a proof.
    const limit = Math.min(MOST_RIVALS, Math.ceil(PROOF_ENTRIES / constraints.size ** 2));
    const request = { aim: 'above', cutoff: best.value.subtract(slack), limit, workLimit: PROOF_WORK } as const;
    const listing = await maximiser.maximise(approximation, constraints, request);
    this.rivals = [];
    const allValued = await maximiser.forEach(listing.points, (x) => this.rivals.push({ x, value: this.valueAt(x) }));
    const finished = listing.finished && allValued;
    for (const rival of this.rivals) best = betterCandidate(best, rival)!;
    requireWithinBound(best.value, bound);
    return { best, bound: finished ? best.value : bound, finished, points: [] };
  }

  async optima(value: Rational, limit: number): Promise<Listing> {
    const points = this.rivals.filter((rival) => rival.value.compare(value) === 0).map(({ x }) => x);
    return { points: points.slice(0, limit), finished: points.length <= limit };
  }
}
