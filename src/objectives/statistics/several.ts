// Prepares the types that fit several predictors: checks what can be asked of them, and describes what was found.
import { InputError, quote } from '../../errors.js';
import { allOnes } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import type { Vector } from '../../input/numbers.js';
import type { Maximiser } from '../../methods/index.js';
import type { Constraints } from '../../model/domain.js';
import { totalOf } from '../../model/regression.js';
import type { Statistic } from '../../types.js';
import type { ColumnNames, ParsedProblem } from '../problem-type.js';
import type { PreparedProblem, Reduction } from '../reduction.js';
import { coefficientsAt } from './fit.js';
import { coefficientsOf, designStep, RegressionReduction, unprepared, warnAbout } from './regression.js';
import { overSizes } from './sizes.js';

export function hasOnlySize({ groups, equalities, inequalities }: Constraints): boolean {
  return groups.length + equalities.length === 0 && !inequalities;
}

function requireOnlySize(constraints: Constraints, what: string): void {
  if (!hasOnlySize(constraints)) throw new InputError(`${what} takes no groups, equalities or inequalities`);
}

function nameOf(names: string[] | undefined, place: number, list: string): string {
  return names?.[place] === undefined ? `column ${place} of ${list}` : quote(names[place]);
}

function withDetails(reduction: Reduction, details: Reduction['details']): Reduction {
  return Object.assign(reduction, { details });
}

export async function prepareStatistic(
  maximiser: Maximiser,
  statistic: 'lts' | 'r2',
  { body: { a, b }, sense, constraints }: ParsedProblem<{ a: Vector[]; b: Vector }>,
  names: ColumnNames,
): Promise<PreparedProblem> {
  if (statistic === 'r2' && sense === 'min')
    throw new InputError('sense cannot be "min" for r2 with several predictors: only the highest R² is offered');
  requireOnlySize(constraints, `${statistic} with several predictors`);
  const { least, most } = constraints.k!;
  const ceiling = statistic === 'lts' ? Rational.ZERO : Rational.ONE;
  const traits = { direct: least === most, enumerable: false };
  const design = await maximiser.step(designStep, statistic, a, b);
  if (!design) return { ...traits, reduction: () => unprepared(ceiling) };

  const coefficients = coefficientsOf(design);
  if (Math.min(most, Math.max(least, constraints.size)) <= coefficients) {
    const asked =
      most <= coefficients ? `k is ${least === most ? '' : 'at most '}${most}` : `there are ${constraints.size} rows`;
    throw new InputError(
      `${asked}, and a fit with ${coefficients} coefficients is exact on so few; it needs more than ${coefficients}`,
    );
  }
  warnAbout(maximiser, design, (place) => nameOf(names.columns, place, 'a'));
  const ofSize = (k: number): Reduction => new RegressionReduction(maximiser, design, k);
  const anySize = ofSize(0);
  const valueAt: Reduction['valueAt'] = (x) => (totalOf(x) > coefficients ? anySize.valueAt!(x) : undefined);
  return {
    ...traits,
    reduction: (sized) =>
      withDetails(
        overSizes(maximiser, sized, { fewest: coefficients + 1, ofSize, valueAt, ceiling: () => ceiling }),
        ({ x }) => ({
          witness: coefficientsAt(a, b, x).map(String),
        }),
      ),
  };
}

/**
 * The search over fits for one plain predictor, by the size of subset. Undefined where it does not apply, which leaves the
 * search over slopes. That also goes on with any checkpoint that it began.
 */
export async function prepareLine(
  maximiser: Maximiser,
  statistic: Statistic,
  { body: { a, b }, sense, constraints }: ParsedProblem<{ a: Vector; b: Vector }>,
): Promise<((k: number) => Reduction | undefined) | undefined> {
  const applies = statistic === 'lts' || (statistic === 'r2' && sense === 'max');
  if (!applies || !hasOnlySize(constraints) || maximiser.needsLegacyModels()) return undefined;
  const design = await maximiser.step(designStep, statistic, [a], b);
  // With one predictor, R² has no value on a subset where that is constant. A best subset of 3 or more rows is never such.
  if (!design || design.dropped.length > 0) return undefined;
  return (k) => (k > 2 ? new RegressionReduction(maximiser, design, k) : undefined);
}

export async function prepareFragility(
  maximiser: Maximiser,
  { body: { a, b, controls }, constraints }: ParsedProblem<{ a: Vector; b: Vector; controls: Vector[] }>,
  names: ColumnNames,
): Promise<PreparedProblem> {
  requireOnlySize(constraints, 'fragility with controls');
  if (constraints.k) throw new InputError('fragility with controls takes no k: it finds the number of rows itself');
  const traits = { direct: true, enumerable: false };
  const predictors = [...controls, a];
  const design = await maximiser.step(designStep, 'fragility', predictors, b);
  if (!design) return { ...traits, reduction: () => unprepared(Rational.of(-1)) };

  const treatment = names.columns ? quote(names.columns[0]) : 'a';
  if (design.dropped.includes(controls.length))
    throw new InputError(`${treatment} is constant or is determined by the controls, so it has no coefficient to flip`);
  if (design.sign === 0)
    throw new InputError(`the coefficient of ${treatment} on all rows is 0, so it has no sign to flip`);
  warnAbout(maximiser, design, (place) => nameOf(names.controls, place, 'controls'));
  const slopeAt = (x: Int32Array): number => coefficientsAt(predictors, b, x)[controls.length].toNumber();
  return {
    ...traits,
    reduction: () =>
      withDetails(new RegressionReduction(maximiser, design, coefficientsOf(design)), ({ x }) => ({
        slopes: { before: slopeAt(allOnes(x.length)), after: slopeAt(x) },
      })),
  };
}
