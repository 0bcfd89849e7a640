// Finds the subset with the strongest correlation or the least residual, by searching intervals of the fitted slope.
import { bitLength } from '../../exact/bigint.js';
import { allOnes } from '../../exact/int-vector.js';
import { Rational, toIntegers } from '../../exact/rational.js';
import type { Maximiser } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import type { Objective } from '../../model/objective.js';
import type { Candidate } from '../../model/outcome.js';
import { Probes, type ProbeStep } from '../../model/probes.js';
import { residualSquares, squaredCorrelation, type Moments, type Sample } from './sample.js';

/** The slope rise / run. A run of 0 is an end of the real line. */
interface Slope {
  rise: Rational;
  run: 0n | 1n;
}

interface Interval {
  low: Slope;
  high: Slope;
  workLimit: number;
}

/** An objective that is at most 0 under these constraints, and 0 at every optimum that it covers. */
export interface Proof {
  objective: Objective;
  constraints: Constraints;
}

/** The share of the time that goes to bound probes. */
const PROBE_SHARE = 0.2;
/** A search that ends within this time runs no probe. */
const QUICK_SECONDS = 0.15;

const finite = (rise: Rational): Slope => ({ rise, run: 1n });

/**
 * A subset has ρ² above R, or a residual below E, exactly when its excess 2β Sab − β² Saa − R Sbb + E is positive for
 * some slope β. For a correlation E is 0, and for a residual R is 1. The excess is linear in (β, β²), and that parabola
 * lies within the triangle of an interval's ends and the point where their tangents meet. So one quadratic problem at
 * each such point covers all slopes. A subset that is positive there is either better, or has its own slope inside the
 * interval, which is then split at that slope. The sign of β is the sign of ρ, so a signed correlation is searched over
 * slopes of one sign. Values are ρ², or minus the residual.
 */
export class SlopeSearch {
  best?: Candidate;
  /** An upper bound on the value of every subset. */
  bound: Rational;
  /** Set only in a probe. It stands in for the best value until a subset is found that is better. */
  private probeLevel?: Rational;
  private report?: () => boolean;
  private pending: Interval[] = [];
  private readonly proved: Interval[] = [];
  /** The size of a typical slope, as a power of two. */
  private readonly scale: Rational;
  private readonly firstWork: number;

  /** `signs` are those of the slopes to cover. */
  constructor(
    private readonly maximiser: Maximiser,
    private readonly sample: Sample,
    private readonly constraints: Constraints,
    private readonly fit: 'correlation' | 'residual',
    signs: readonly (1 | -1)[],
  ) {
    const { aa, ab, bb } = sample.moments(allOnes(constraints.size));
    this.scale = Rational.ONE.shift(aa.sign && bb.sign ? Math.round(bb.divide(aa).log2() / 2) : 0);
    this.bound = this.perfect;
    this.firstWork = 2e6 + 2000 * constraints.size;
    // The side that the whole sample leans to is searched first, so it goes on the stack last.
    for (const sign of [...signs].sort((a, b) => (a - b) * ab.sign)) {
      const near = finite(this.scale.multiply(BigInt(sign)));
      const far = { rise: Rational.of(sign), run: 0n as const };
      for (const ends of [
        [near, far],
        [finite(Rational.ZERO), near],
      ]) {
        this.pending.push({ low: ends[sign > 0 ? 0 : 1], high: ends[sign > 0 ? 1 : 0], workLimit: this.firstWork });
      }
    }
  }

  /** The value of a perfect fit. */
  get perfect(): Rational {
    return this.fit === 'residual' ? Rational.ZERO : Rational.ONE;
  }

  /** Returns whether it finished. With no `best` then, no subset is feasible, or none has a slope of a wanted sign. */
  async run(enough: (best: Rational | undefined, bound: Rational) => boolean): Promise<boolean> {
    const started = this.maximiser.seconds;
    const probes = new Probes(() => this.startProbe());
    const probeSeconds = (): number => PROBE_SHARE * (this.maximiser.seconds - started - QUICK_SECONDS);
    this.report = () => enough(this.best?.value, this.bound);
    if (this.fit === 'residual') {
      const zero = finite(Rational.ZERO);
      const found = (best: Rational | undefined): boolean => best !== undefined;
      const start = await this.maximiser.maximise(this.excess(zero, zero), this.constraints, { enough: found });
      if (!start.best) return start.finished;
      await this.climb(start.best.x);
    }
    while (this.pending.length > 0 && this.best?.value.compare(this.perfect) !== 0) {
      await this.examine(this.pending.pop()!);
      while (this.pending.length > 0 && !this.maximiser.stopped && probes.isDue(probeSeconds()))
        await probes.takeStep();
      if (this.maximiser.stopped || this.report()) return this.pending.length === 0;
    }
    return true;
  }

  /**
   * Called after `run`. That ends at a perfect fit with intervals still open, and those are proved now, one at a time.
   */
  async *proofs(): AsyncGenerator<Proof> {
    for (let next = 0; next < this.proved.length || (this.pending.length > 0 && !this.maximiser.stopped);) {
      const interval = this.proved[next];
      if (!interval) await this.examine(this.pending.pop()!);
      else {
        next++;
        yield { objective: this.excess(interval.low, interval.high), constraints: this.constraints };
      }
    }
  }

  /** The value that a subset must beat to be of interest. */
  private get level(): Rational | undefined {
    return this.best?.value ?? this.probeLevel;
  }

  /**
   * The search itself proves no bound until its last interval is closed. A probe is a copy of it that closes the open
   * intervals at a level a third of the way up to the bound. Nothing that a probe finds is passed to the search, so the
   * order of the searches in a checkpoint does not depend on the clock.
   */
  private startProbe(): ProbeStep | undefined {
    const { maximiser } = this;
    const reached = (): Rational => this.level ?? Rational.ZERO;
    const gap = this.bound.subtract(reached());
    if (gap.sign <= 0) return undefined;
    const probe = new SlopeSearch(maximiser, this.sample, this.constraints, this.fit, []);
    // A level of few bits keeps the objectives short.
    const bits = 5 - Math.floor(gap.log2());
    probe.probeLevel = Rational.of(reached().add(gap.divide(3n)).shift(bits).ceil()).shift(-bits);
    probe.pending = this.pending.map((interval) => ({ ...interval, workLimit: this.firstWork }));
    return async () => {
      const before = maximiser.seconds;
      await probe.examine(probe.pending.pop()!);
      const isOver = probe.pending.length === 0;
      // The other intervals were closed at a lower level. A probe's level rises with any better subset that it finds.
      if (isOver) this.bound = probe.level!.max(reached()).min(this.bound);
      return { cost: maximiser.seconds - before, isOver };
    };
  }

  /**
   * A positive multiple of the excess where the tangents at these slopes meet: at β = (low + high) / 2 and β² = low ·
   * high.
   */
  private excess(low: Slope, high: Slope): Objective {
    const level = this.level ?? Rational.ZERO;
    const runs = Rational.of(-low.run * high.run);
    const weights = [
      low.rise.multiply(high.rise).negate(),
      low.rise.multiply(high.run).add(high.rise.multiply(low.run)),
      ...(this.fit === 'residual' ? [runs, runs.multiply(level)] : [runs.multiply(level), Rational.ZERO]),
    ];
    // Only the sign matters, so the denominators can go.
    const [aa, ab, bb, constant] = toIntegers(weights).integers.map((weight) => Rational.of(weight));
    return this.sample.mixture({ aa, ab, bb }, this.constraints.k!.least, constant);
  }

  /** Searches for an offender, which is a subset whose excess is positive. */
  private offender(low: Slope, high: Slope, workLimit: number): ReturnType<Maximiser['maximise']> {
    const enough = (best: Rational | undefined): boolean => {
      this.report?.();
      return best !== undefined;
    };
    return this.maximiser.maximise(this.excess(low, high), this.constraints, {
      cutoff: Rational.ZERO,
      strictly: true,
      workLimit,
      enough,
      aside: this.probeLevel !== undefined,
    });
  }

  /**
   * Closes the interval if it has no offender, tries it again if the offender is a better subset, and else splits it.
   */
  private async examine(interval: Interval): Promise<void> {
    const { low, high, workLimit } = interval;
    const { best, finished } = await this.offender(low, high, workLimit);
    if (!best && finished) return void this.proved.push(interval);
    if (best && (await this.climb(best.x))) return void this.pending.push(interval);
    const cut = finite(best ? this.splitFor(this.sample.moments(best.x), interval) : this.between(low, high));
    const later = best ? workLimit : 2 * workLimit;
    this.pending.push({ low, high: cut, workLimit: later }, { low: cut, high, workLimit: later });
  }

  /**
   * Where to split an interval so that this offender offends in neither half. Its value falls short of the level by
   * some deficit, so its own slope β is inside the interval, and its excess is Saa (β − low)(high − β) less that
   * deficit. A split at β leaves no excess, and nor does one at a shorter number that is near enough to β.
   */
  private splitFor({ aa, ab, bb }: Moments, { low, high }: Interval): Rational {
    const own = ab.divide(aa);
    const level = this.level!;
    const deficit = (this.fit === 'residual' ? bb.add(level) : bb.multiply(level)).subtract(ab.multiply(own));
    if (deficit.sign === 0) return own;
    const distances = [low, high].map(({ rise, run }) => (run ? rise.subtract(own) : own).log2());
    const bits = 4 - Math.min(...distances, deficit.divide(aa).log2() - Math.max(...distances));
    if (bits > bitLength(own.denominator)) return own;
    // If β fell in a half that reaches to infinity the excess would stay positive, so rounding must leave it in the
    // other.
    const scaled = own.shift(bits);
    return Rational.of(high.run ? scaled.floor() : scaled.ceil()).shift(-bits);
  }

  private between(low: Slope, high: Slope): Rational {
    if (low.run && high.run) return low.rise.add(high.rise).divide(2n);
    return (low.run ? low : high).rise.multiply(2n);
  }

  /**
   * Takes a subset if it is better. Then fits its line and selects the best rows for that line, for as long as that
   * gains.
   */
  private async climb(start: Int32Array): Promise<boolean> {
    const before = this.best;
    for (let x: Int32Array | undefined = start; x;) {
      const moments = this.sample.moments(x);
      const value = this.fit === 'residual' ? residualSquares(moments).negate() : squaredCorrelation(moments);
      if (!value || (this.level && value.compare(this.level) <= 0)) break;
      this.best = { value, x };
      if (this.maximiser.stopped) break;
      const slope = finite(moments.aa.sign ? moments.ab.divide(moments.aa) : Rational.ZERO);
      x = (await this.offender(slope, slope, this.firstWork / 8)).best?.x;
    }
    return this.best !== before;
  }
}
