import { weightedSum } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import type { Vector } from '../../input/numbers.js';
import { ItemReader } from '../../input/objective.js';
import type { Statistic, StatisticObjective } from '../../types.js';
import { statisticAt } from './index.js';
import { Sample } from './sample.js';

export interface Fit {
  /** The statistic; undefined for a correlation where a column is constant. */
  value?: number;
  /** The least-squares line of b on a; undefined where a is constant. */
  line?: { slope: number; intercept: number };
}

/** Two columns, read once for any number of fits. */
export class Fitter {
  private readonly columns: Vector[];
  private readonly sample: Sample;

  constructor({ a, b }: Pick<StatisticObjective, 'a' | 'b'>) {
    const items = new ItemReader();
    this.columns = [items.vector(a, 'a'), items.vector(b, 'b')];
    this.sample = new Sample(this.columns[0], this.columns[1]);
  }

  fit(type: Statistic, selected?: readonly number[]): Fit {
    const { columns, sample } = this;
    const { length } = columns[0].integers;
    const x = new Int32Array(length).fill(selected ? 0 : 1);
    for (const row of selected ?? []) x[row] = 1;

    const raw = statisticAt(sample, type, x)?.toNumber();
    const value = type === 'correlation' && raw ? Math.sign(raw) * Math.sqrt(Math.abs(raw)) : raw;
    const { aa, ab } = sample.moments(x);
    if (aa.sign === 0) return { value };
    const slope = ab.divide(aa).multiply(sample.unitB).divide(sample.unitA);
    const rows = BigInt(selected?.length ?? length);
    const [meanA, meanB] = columns.map(({ integers, denominator }) =>
      Rational.of(weightedSum(integers, x), denominator * rows),
    );
    return { value, line: { slope: slope.toNumber(), intercept: meanB.subtract(slope.multiply(meanA)).toNumber() } };
  }
}

/** A statistic and its fitted line on some rows, or on all of them. */
export function fit(objective: StatisticObjective, selected?: readonly number[]): Fit {
  return new Fitter(objective).fit(objective.type, selected);
}
