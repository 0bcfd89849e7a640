// The types that choose the k rows with the best statistic: `covariance`, `correlation`, `r2` and `lts`.
import type { Vector } from '../../input/numbers.js';
import type { Statistic } from '../../types.js';
import { selectionLines } from '../description.js';
import { orientationOf, type ProblemType } from '../problem-type.js';
import { fitLines } from './fit.js';
import { statisticReduction } from './reduction.js';
import { Sample } from './sample.js';
import { KEPT_ROWS, TWO_COLUMNS } from './two-columns.js';

type StatisticType = ProblemType<{ kind: 'statistic'; statistic: Statistic; a: Vector; b: Vector }>;

function statisticType(statistic: Statistic, own: Partial<StatisticType> & { definition: string }): StatisticType {
  return {
    ...TWO_COLUMNS,
    name: statistic,
    summary: 'the K rows with the highest, or lowest, such statistic',
    needsK: true,
    read: ({ a, b }, items) => ({ kind: 'statistic', statistic, a: items.vector(a, 'a'), b: items.vector(b, 'b') }),
    prepare(maximiser, { body, sense, constraints: { k } }) {
      const sample = new Sample(body.a, body.b);
      return {
        direct: statistic === 'covariance' && k?.least === k?.most,
        reduction: (constraints) => statisticReduction(maximiser, sample, statistic, orientationOf(sense), constraints),
      };
    },
    describe: (result, file, fitter) => [...selectionLines(result), ...fitLines(result, file, fitter!, statistic)],
    ...own,
  };
}

export const covariance = statisticType('covariance', {
  definition: 'The covariance of a and b on the chosen rows.',
  demo: {
    example: 'Covariance: best weeks',
    measure: 'the covariance',
    plot: { ...KEPT_ROWS, question: 'Highest covariance', measure: 'covariance' },
  },
});

export const correlation = statisticType('correlation', {
  definition: 'The signed correlation of a and b on the chosen rows.',
  isSquared: true,
  demo: {
    example: 'Correlation: how fragile?',
    measure: 'the correlation',
    plot: { ...KEPT_ROWS, question: 'Highest correlation', minimised: 'Lowest correlation', measure: 'correlation' },
  },
});

export const r2 = statisticType('r2', {
  definition: 'The squared correlation of a and b on the chosen rows.',
  demo: {
    example: 'R²: best straight line',
    measure: 'R²',
    plot: { ...KEPT_ROWS, question: 'Highest R²', measure: 'R²' },
  },
});

export const lts = statisticType('lts', {
  summary: 'the K rows that a line fits best: least trimmed squares',
  definition: 'The residual sum of squares of the best line of b on a, on the chosen rows.',
  fixedSense: () => 'min',
  demo: {
    example: 'Trimmed squares: bad readings',
    table: 'a line to fit',
    measure: 'squared error',
    plot: { ...KEPT_ROWS, question: 'Least trimmed squares', measure: 'squared error' },
  },
});
