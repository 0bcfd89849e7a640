// Fits the least-squares line to some rows of two columns, and describes it.
import { signedRoot } from '../../exact/float.js';
import { weightedSum } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { ItemReader } from '../../input/items.js';
import type { Vector } from '../../input/numbers.js';
import type { ProblemFile, SolveResult, Statistic, StatisticObjective } from '../../types.js';
import { namesIn, rowsLine, short, type Line } from '../description.js';
import { Sample, statisticAt } from './sample.js';

export interface Fit {
  /** The statistic; undefined for a correlation where a column is constant. */
  value?: number;
  /** The least-squares line of b on a; undefined where a is constant. */
  line?: { slope: number; intercept: number };
}

/** Two columns, read once for any number of fits. With no `selected`, a method takes all rows. */
export class Fitter {
  readonly size: number;
  private readonly columns: Vector[];
  private readonly sample: Sample;

  constructor({ a, b }: Pick<StatisticObjective, 'a' | 'b'>) {
    const items = new ItemReader();
    this.columns = [items.vector(a, 'a'), items.vector(b, 'b')];
    this.sample = new Sample(this.columns[0], this.columns[1]);
    this.size = items.size!;
  }

  value(statistic: Statistic, selected?: readonly number[]): Fit['value'] {
    const raw = statisticAt(this.sample, statistic, this.indicator(selected))?.toNumber();
    return statistic === 'correlation' && raw ? signedRoot(raw) : raw;
  }

  line(selected?: readonly number[]): Fit['line'] {
    const x = this.indicator(selected);
    const slope = this.sample.slope(x);
    if (!slope) return undefined;
    const rows = BigInt(selected?.length ?? this.size);
    const [meanA, meanB] = this.columns.map(({ integers, denominator }) =>
      Rational.of(weightedSum(integers, x), denominator * rows),
    );
    return { slope: slope.toNumber(), intercept: meanB.subtract(slope.multiply(meanA)).toNumber() };
  }

  leftOut(selected: readonly number[]): number[] {
    const x = this.indicator(selected);
    return [...x.keys()].filter((row) => !x[row]);
  }

  private indicator(selected?: readonly number[]): Int32Array {
    const x = new Int32Array(this.size).fill(selected ? 0 : 1);
    for (const row of selected ?? []) x[row] = 1;
    return x;
  }
}

/** A statistic and its fitted line on some rows, or on all of them. */
export function fit(objective: StatisticObjective, selected?: readonly number[]): Fit {
  const fitter = new Fitter(objective);
  const value = fitter.value(objective.type, selected);
  const line = fitter.line(selected);
  return line ? { value, line } : { value };
}

/** Sets the fit to all rows beside the result's own fit, each with its `statistic` if one is named. */
export function fitLines(result: SolveResult, file: ProblemFile, fitter: Fitter, statistic?: Statistic): Line[] {
  const { columns: [across, up] = ['a', 'b'] } = namesIn(file);
  const spell = ({ value, line }: Fit): string => {
    const equation = line
      ? `${up} = ${short(line.intercept)} ${line.slope < 0 ? '-' : '+'} ${short(Math.abs(line.slope))} * ${across}`
      : `${across} is constant`;
    return statistic ? `${statistic} ${value === undefined ? 'undefined' : short(value)}, ${equation}` : equation;
  };
  return [
    ['all rows', spell({ value: statistic && fitter.value(statistic), line: fitter.line() })],
    ['subset', spell(result)],
    rowsLine('left out', result.leftOut ?? [], fitter.size),
  ];
}
