// Fits some rows of a problem's columns by least squares, exactly.
import { signedRoot } from '../../exact/float.js';
import { Gram } from '../../exact/gram.js';
import { allOnes, combine, fromIntegers, type IntVector } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { ItemReader, readColumns } from '../../input/items.js';
import { isList, type Vector } from '../../input/numbers.js';
import type { FragilityObjective, RegressionObjective, Statistic, StatisticObjective } from '../../types.js';
import type { NewRows } from '../answer.js';
import { Sample, statisticAt } from './sample.js';

export interface Fit {
  /** The statistic; undefined for a correlation where a column is constant. */
  value?: number;
  /** The least-squares line of b on a; undefined where a is constant, and with several predictors. */
  line?: { slope: number; intercept: number };
  /** With several predictors: their slopes, and then the intercept. One that the earlier ones determine gets 0. */
  coefficients?: number[];
}

/** One column, or a list of them if each entry is a row of predictors. */
export function readPredictors(a: unknown, items: ItemReader): Vector | Vector[] {
  const list = items.list(a, 'a');
  return isList(list[0]) ? readColumns(list, 'a', items, 0) : items.vector(list, 'a');
}

/**
 * The multiples of the columns that add up to a positive multiple of the last one's residual, after its fit on the others.
 * A column that the earlier ones determine on these rows gets 0.
 */
export function exactFit(columns: IntVector[], counts: Int32Array): bigint[] {
  const gram = Gram.of(columns, counts).tracked();
  gram.regressOutAll(0, columns.length - 1);
  return gram.combination(columns.length - 1);
}

/** The columns of a fit: the constant, the predictors and the response. */
function columnsOf(predictors: Vector[], response: Vector): IntVector[] {
  return [
    fromIntegers(allOnes(response.integers.length)),
    ...[...predictors, response].map(({ integers }) => integers),
  ];
}

/** The exact slopes, and then the intercept, of a least-squares fit to the selected rows. */
export function coefficientsAt(predictors: Vector[], response: Vector, x: Int32Array): Rational[] {
  const multiples = exactFit(columnsOf(predictors, response), x);
  const divisor = -multiples.at(-1)! * response.denominator;
  const slopes = predictors.map(({ denominator }, j) => Rational.of(multiples[j + 1] * denominator, divisor));
  return [...slopes, Rational.of(multiples[0], divisor)];
}

/** A problem's columns, read once for any number of fits. With no `selected`, a method takes all rows. */
export class Fitter {
  readonly size: number;
  /** The controls come first, so that they are never the ones that get 0. */
  private readonly predictors: Vector[];
  private readonly response: Vector;
  /** Set if there is one plain predictor. */
  private readonly sample?: Sample;

  constructor({
    a,
    b,
    controls,
  }: Pick<StatisticObjective | RegressionObjective, 'a' | 'b'> & Pick<FragilityObjective, 'controls'>) {
    const items = new ItemReader();
    const own = readPredictors(a, items);
    this.response = items.vector(b, 'b');
    this.predictors = [controls ? readColumns(controls, 'controls', items, 0) : [], own].flat();
    if (!Array.isArray(own) && this.predictors.length === 1) this.sample = new Sample(own, this.response);
    this.size = items.size!;
  }

  get rows(): NewRows {
    return { size: this.size, columns: this.predictors, response: this.response };
  }

  get isLine(): boolean {
    return this.sample !== undefined;
  }

  value(statistic: Statistic, selected?: readonly number[]): Fit['value'] {
    const x = this.indicator(selected);
    const raw = (this.sample ? statisticAt(this.sample, statistic, x) : this.ofSeveral(statistic, x))?.toNumber();
    return statistic === 'correlation' && raw ? signedRoot(raw) : raw;
  }

  line(selected?: readonly number[]): Fit['line'] {
    if (!this.sample?.slope(this.indicator(selected))) return undefined;
    const [slope, intercept] = this.coefficients(selected);
    return { slope, intercept };
  }

  coefficients(selected?: readonly number[]): number[] {
    return this.exactCoefficients(selected).map((value) => value.toNumber());
  }

  exactCoefficients(selected?: readonly number[]): Rational[] {
    return coefficientsAt(this.predictors, this.response, this.indicator(selected));
  }

  /** Every row's residual from the fit to the selected ones, as integers over a denominator. */
  residuals(selected: readonly number[]): Vector {
    const columns = columnsOf(this.predictors, this.response);
    const multiples = exactFit(columns, this.indicator(selected));
    return {
      integers: combine(this.size, multiples, columns),
      denominator: multiples.at(-1)! * this.response.denominator,
    };
  }

  leftOut(selected: readonly number[]): number[] {
    const x = this.indicator(selected);
    return [...x.keys()].filter((row) => !x[row]);
  }

  private ofSeveral(statistic: Statistic, x: Int32Array): Rational | undefined {
    const columns = columnsOf(this.predictors, this.response);
    const last = columns.length - 1;
    const gram = Gram.of(columns, x);
    const squaresAfter = (start: number, end: number): Rational => {
      gram.regressOutAll(start, end);
      return Rational.of(gram.product(last, last), gram.divisor * this.response.denominator ** 2n);
    };
    const variation = squaresAfter(0, 1);
    const squares = squaresAfter(1, last);
    if (statistic === 'lts') return squares;
    return statistic === 'r2' && variation.sign > 0 ? Rational.ONE.subtract(squares.divide(variation)) : undefined;
  }

  private indicator(selected?: readonly number[]): Int32Array {
    const x = new Int32Array(this.size).fill(selected ? 0 : 1);
    for (const row of selected ?? []) x[row] = 1;
    return x;
  }
}

/** A statistic and its least-squares fit on some rows, or on all of them. */
export function fit(objective: StatisticObjective | RegressionObjective, selected?: readonly number[]): Fit {
  const fitter = new Fitter(objective);
  const value = fitter.value(objective.type, selected);
  if (!fitter.isLine) return { value, coefficients: fitter.coefficients(selected) };
  const line = fitter.line(selected);
  return line ? { value, line } : { value };
}
