// The types that choose the k rows with the best statistic: `covariance`, `correlation`, `r2` and `lts`.
import type { Vector } from '../../input/numbers.js';
import type { Statistic } from '../../types.js';
import { selectionLines } from '../description.js';
import { rounded } from '../figures.js';
import { orientationOf, ROWS, rowsOf, VECTOR, type ProblemType } from '../problem-type.js';
import { readPredictors } from './fit.js';
import { applyFit, fitFigure, keptRows, storedFit } from './fit-answer.js';
import { fitLines } from './fit-lines.js';
import { statisticReduction } from './reduction.js';
import { Sample } from './sample.js';
import { prepareLine, prepareStatistic } from './several.js';
import { TWO_COLUMNS } from './two-columns.js';

type StatisticType = ProblemType<{ kind: 'statistic'; statistic: Statistic; a: Vector | Vector[]; b: Vector }>;

function statisticType(
  statistic: Statistic,
  own: Partial<StatisticType> & { definition: string; measure: string },
): StatisticType {
  return {
    ...TWO_COLUMNS,
    name: statistic,
    summary: 'the K rows with the highest, or lowest, such statistic',
    needsK: true,
    read: ({ a, b }, items) => ({ kind: 'statistic', statistic, a: items.vector(a, 'a'), b: items.vector(b, 'b') }),
    async prepare(maximiser, problem, { names }) {
      const { body, sense } = problem;
      const { a, b } = body;
      const { k } = problem.constraints;
      if (Array.isArray(a))
        return prepareStatistic(maximiser, statistic as 'lts' | 'r2', { ...problem, body: { a, b } }, names);
      const sample = new Sample(a, b);
      const fitted = await prepareLine(maximiser, statistic, { ...problem, body: { a, b } });
      return {
        direct: k?.least === k?.most && (statistic === 'covariance' || fitted?.(k!.least) !== undefined),
        enumerable: fitted && false,
        reduction: (constraints) =>
          statisticReduction(maximiser, sample, statistic, orientationOf(sense), constraints, fitted),
      };
    },
    describe: (result, file, fitter) => [
      ...selectionLines({ ...result, witness: undefined }),
      ...fitLines(result, file, fitter!, statistic),
    ],
    annotate: keptRows,
    apply: applyFit,
    toStore: (selected, fitter) => storedFit(fitter!, selected, statistic === 'lts'),
    figure(answer) {
      const { selected, value } = answer.result;
      return fitFigure(
        answer,
        `The best ${selected!.length} of ${answer.fitter!.size} rows: ${own.measure} ${rounded(value!)}`,
      );
    },
    ...own,
  };
}

/** What a type has if each entry of `a` may be a row of predictors. */
function withSeveral(statistic: 'lts' | 'r2'): Partial<StatisticType> {
  return {
    keys: { a: { anyOf: [VECTOR, ROWS] }, b: VECTOR },
    read: ({ a, b }, items) => ({ kind: 'statistic', statistic, a: readPredictors(a, items), b: items.vector(b, 'b') }),
    table: {
      holds: 'observations',
      options: ['response'],
      keysFrom: (columns) => ({ a: columns.length > 2 ? rowsOf(columns.slice(0, -1)) : columns[0], b: columns.at(-1) }),
    },
  };
}

export const covariance = statisticType('covariance', {
  definition: 'The covariance of a and b on the chosen rows.',
  measure: 'covariance',
  demo: { example: 'Covariance: best weeks', question: 'Highest covariance' },
});

export const correlation = statisticType('correlation', {
  definition: 'The signed correlation of a and b on the chosen rows.',
  isSquared: true,
  measure: 'correlation',
  demo: { example: 'Correlation: how fragile?', question: 'Highest correlation', minimised: 'Lowest correlation' },
});

export const r2 = statisticType('r2', {
  ...withSeveral('r2'),
  definition: 'R² of the least-squares fit of b on a, on the chosen rows. Each entry of a may be a row of predictors.',
  measure: 'R²',
  demo: { example: 'R²: best straight line', question: 'Highest R²' },
});

export const lts = statisticType('lts', {
  ...withSeveral('lts'),
  summary: 'the K rows that a linear fit suits best: least trimmed squares',
  example: 'penguins.csv --type lts --columns bill_length_mm,flipper_length_mm,body_mass_g',
  definition:
    'The residual sum of squares of the least-squares fit of b on a, on the chosen rows. Each entry of a may be a row of ' +
    'p predictors. Without k, it keeps (n + p + 2) / 2 of the n rows, rounded down.',
  defaultK: ({ body, constraints: { size } }) => Math.min(size, (size + [body.a].flat().length + 2) >> 1),
  fixedSense: () => 'min',
  measure: 'squared error',
  demo: { example: 'Trimmed squares: bad readings', table: 'a line to fit', question: 'Least trimmed squares' },
});
