// The type `depth`: the Tukey depth of a point among some rows, or that of every row.
import { InputError } from '../../errors.js';
import { at, combine } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { readColumns } from '../../input/items.js';
import { readList, readNumbers, requireLength, type Vector } from '../../input/numbers.js';
import type { Maximiser } from '../../methods/index.js';
import type { Candidate, Outcome } from '../../model/outcome.js';
import { abridged, selectionLines } from '../description.js';
import { ROWS, rowsOf, VECTOR, type ProblemType } from '../problem-type.js';
import type { Reduction } from '../reduction.js';
import { oneQuestion, ones, PointReduction, type Question } from './reduction.js';

export const depth: ProblemType<{ kind: 'point'; type: 'depth'; columns: Vector[]; at?: Rational[] }> = {
  name: 'depth',
  summary: 'the Tukey depth of a point (--at), or of every row',
  definition: 'The Tukey depth of `at`, or of every row.',
  keys: { points: ROWS, at: VECTOR },
  required: ['points'],
  chooses: 'a point',
  // The depth of one point is a least count over directions. Of all rows, the deepest is wanted.
  fixedSense: (fields) => (fields.at === undefined ? 'max' : 'min'),
  read(fields, items) {
    const columns = readColumns(fields.points, 'points', items, 1);
    if (columns.length === 0) throw new InputError('points[0] has no coordinates');
    if (fields.at === undefined) return { kind: 'point', type: 'depth', columns };
    const point = readList(fields.at, 'at');
    requireLength(point, 'at', columns.length, `each point has ${columns.length}`);
    return { kind: 'point', type: 'depth', columns, at: readNumbers(point, 'at') };
  },
  table: {
    holds: 'observations',
    options: ['at'],
    keysFrom: (columns, extras) => ({ points: rowsOf(columns), at: extras.at }),
  },
  prepare(maximiser, { body: { columns, at: centre }, constraints: { size } }) {
    if (centre) return oneQuestion(maximiser, questionAt(columns, size, centre), columns.length);
    return { direct: false, enumerable: true, reduction: () => everyDepth(maximiser, columns, size) };
  },
  describe(result) {
    const lines = selectionLines(result, 'direction');
    if (result.depths) lines.push(['depths', abridged(result.depths.map((own) => `${own ?? '?'}`))]);
    return lines;
  },
  demo: { table: 'points, for their depth', measure: 'the Tukey depth' },
};

/** Each row p becomes centre − p. At a direction w, the rows that are not positive are those with w·p ≥ w·centre. */
function questionAt(columns: Vector[], size: number, centre: Rational[]): Question {
  const weights = ones(size);
  const towards = columns.map(({ integers, denominator }, j) => ({
    integers: combine(size, [centre[j].numerator * denominator, -centre[j].denominator], [weights.integers, integers]),
    denominator: denominator * centre[j].denominator,
  }));
  return { columns: towards, weights, constant: -BigInt(size), countsRest: true };
}

/** The last row in lexicographic order. It is a corner of the rows' hull, so only its own copies add to its depth. */
function lastRow(columns: Vector[], size: number): number {
  let last = 0;
  for (let row = 1; row < size; row++) {
    const differing = columns.find(({ integers }) => at(integers, row) !== at(integers, last));
    if (differing && at(differing.integers, row) > at(differing.integers, last)) last = row;
  }
  return last;
}

/** The depth of every row. The answer is the first of the deepest. */
function everyDepth(maximiser: Maximiser, columns: Vector[], size: number): Reduction {
  const depths = new Array<number | null>(size).fill(null);
  const upperBound = Rational.of(size);
  let deepest: { reduction: PointReduction; outcome: Outcome; depth: number } | undefined;
  let answer: PointReduction | undefined;

  const reductionAt = (row: number): PointReduction => {
    const centre = columns.map(({ integers, denominator }) => Rational.of(at(integers, row), denominator));
    return new PointReduction(maximiser, questionAt(columns, size, centre), columns.length);
  };

  /**
   * With no search, `offHyperplanes` starts from the origin and so gives each row the sign of its first nonzero entry.
   * That separates the last row from all that differ from it, so the count that it gives is that row's true depth.
   */
  const cornerRow = async (): Promise<Candidate> => {
    const row = lastRow(columns, size);
    answer = reductionAt(row);
    const { best } = await answer.located({ bound: Rational.ZERO, finished: false, points: [] });
    const value = best!.value.negate();
    depths[row] = value.toNumber();
    return { x: best!.x, value };
  };

  const deepestRow = async (): Promise<Candidate> => {
    if (!deepest) return cornerRow();
    answer = deepest.reduction;
    const { best, finished } = await answer.located(deepest.outcome);
    // A stop may leave the deepest row without a witness.
    return finished ? { x: best!.x, value: Rational.of(deepest.depth) } : cornerRow();
  };

  return {
    async optimise(watch) {
      for (let row = 0; row < size && (row === 0 || !maximiser.stopped); row++) {
        const reduction = reductionAt(row);
        const outcome = await reduction.search();
        if (!outcome.finished) break;
        const own = -outcome.best!.value.toNumber();
        depths[row] = own;
        if (own > (deepest?.depth ?? 0)) deepest = { reduction, outcome, depth: own };
        watch(Rational.of(deepest!.depth), upperBound, { fraction: (row + 1) / size });
      }
      const bound = deepest && !depths.includes(null) ? Rational.of(deepest.depth) : upperBound;
      const best = await deepestRow();
      return { best, bound, finished: bound.compare(best.value) === 0, points: [] };
    },
    details: () => ({ ...answer?.details(), depths }),
  };
}
