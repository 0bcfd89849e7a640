import type { Rational } from '../../exact/rational.js';
import type { Maximiser } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import type { Objective } from '../../model/objective.js';
import { betterCandidate, requireWithinBound, type Candidate, type Outcome } from '../../model/outcome.js';
import type { Listing, Reduction, Watch } from '../reduction.js';

const PROOF_WORK = 5e8;
const MOST_RIVALS = 2000;
/** Valuing a rival reads every entry. */
const PROOF_ENTRIES = 1e9;

/** A matrix that is only near `approximation`: no point's true value is more than `slack` above its approximate one. */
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
    const enough: Watch = (best, bound, progress) => watch(best, bound.add(slack), progress);
    const first = await maximiser.maximise(approximation, constraints, { enough });
    const bound = first.bound?.add(slack);
    if (!first.best) return { ...first, bound };
    let best = { x: first.best.x, value: this.valueAt(first.best.x) };
    if (!first.finished) return { best, bound, finished: false, points: [] };

    // Only a point within the slack can be better. If there are few, valuing them all is a proof.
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
