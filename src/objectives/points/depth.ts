// The type `depth`: the Tukey depth of a point among some rows, or that of every row.
import { InputError, internalError } from '../../errors.js';
import { at, combine, compareEntries } from '../../exact/int-vector.js';
import { Rational } from '../../exact/rational.js';
import { readColumns } from '../../input/items.js';
import { readList, readNumbers, requireLength, type Vector } from '../../input/numbers.js';
import type { Maximiser, Plane, Request } from '../../methods/index.js';
import type { Candidate, Outcome } from '../../model/outcome.js';
import { abridged, selectionLines } from '../description.js';
import { ROWS, rowsOf, VECTOR, type ProblemType } from '../problem-type.js';
import type { Reduction, Watch } from '../reduction.js';
import { depthColumn, depthFigure } from './depth-answer.js';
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
  measure: 'Tukey depth',
  annotate: depthColumn,
  figure: depthFigure,
  demo: { table: 'points, for their depth', question: 'The deepest row' },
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
    const order = columns.reduce((found, { integers }) => found || compareEntries(integers, row, last), 0);
    if (order > 0) last = row;
  }
  return last;
}

const greatest = (depths: Int32Array): number => depths.reduce((a, b) => Math.max(a, b));

/** The depth of every row. The answer is the first of the deepest. */
function everyDepth(maximiser: Maximiser, columns: Vector[], size: number): Reduction {
  /** A row's depth counts the row itself, so 0 stands for one that is not known. */
  let depths: Int32Array = new Int32Array(size);
  const upperBound = Rational.of(size);
  let deepest: { row: number; reduction: PointReduction; outcome: Outcome } | undefined;
  let answer: PointReduction | undefined;

  const reductionAt = (row: number): PointReduction => {
    const centre = columns.map(({ integers, denominator }) => Rational.of(at(integers, row), denominator));
    return new PointReduction(maximiser, questionAt(columns, size, centre), columns.length);
  };

  /**
   * A reader finds the witness's row as the first whose depth is the value. A stop may leave an earlier row of that depth
   * without a witness, and it is then reported as unknown.
   */
  const answerWith = (row: number, x: Int32Array): Candidate => {
    for (let earlier = 0; earlier < row; earlier++) if (depths[earlier] === depths[row]) depths[earlier] = 0;
    return { x, value: Rational.of(depths[row]) };
  };

  /**
   * With no search, `offHyperplanes` starts from the origin and so gives each row the sign of its first nonzero entry.
   * That separates the last row from all that differ from it, so the count that it gives is that row's true depth.
   */
  const cornerRow = async (): Promise<Candidate> => {
    const row = lastRow(columns, size);
    answer = reductionAt(row);
    const { best } = await answer.located({ bound: Rational.ZERO, finished: false, points: [] });
    depths[row] = -best!.value.toNumber();
    return answerWith(row, best!.x);
  };

  const deepestRow = async (): Promise<Candidate> => {
    if (!deepest) return cornerRow();
    answer = deepest.reduction;
    const { best, finished } = await answer.located(deepest.outcome);
    // A stop may leave the deepest row without a witness.
    return finished ? answerWith(deepest.row, best!.x) : cornerRow();
  };

  /** Returns the row's depth, or undefined after a stop. */
  const searchRow = async (row: number, request?: Request): Promise<number | undefined> => {
    const reduction = reductionAt(row);
    const outcome = await reduction.search(request);
    if (!outcome.finished) return undefined;
    const own = -outcome.best!.value.toNumber();
    if (!deepest || (own - depths[deepest.row] || deepest.row - row) > 0) deepest = { row, reduction, outcome };
    return own;
  };

  const searchEveryRow = async (watch: Watch): Promise<void> => {
    for (let row = 0; row < size && (row === 0 || !maximiser.stopped); row++) {
      const own = await searchRow(row);
      if (own === undefined) return;
      depths[row] = own;
      watch(Rational.of(depths[deepest!.row]), upperBound, { fraction: (row + 1) / size });
    }
  };

  /** The sweep gives only numbers. The deepest row so far is searched as well, so that a stop finds it with a witness. */
  const sweepPlane = async (plane: Plane, watch: Watch): Promise<void> => {
    for await (depths of maximiser.depths(plane)) {
      const row = depths.indexOf(greatest(depths));
      if (depths[row] === 0) continue;
      const own = row === deepest?.row ? undefined : await searchRow(row, { aside: true });
      if (own !== undefined && own !== depths[row]) throw internalError('the sweep and the search disagree on a depth');
      const known = depths.reduce((count, depth) => count + Number(depth > 0), 0);
      watch(Rational.of(depths[row]), upperBound, { fraction: known / size });
    }
  };

  return {
    async optimise(watch) {
      const plane = await maximiser.plane(
        columns.map(({ integers }) => integers),
        size,
      );
      await (plane ? sweepPlane(plane, watch) : searchEveryRow(watch));
      const best = await deepestRow();
      const bound = depths.includes(0) ? upperBound : Rational.of(greatest(depths));
      return { best, bound, finished: bound.compare(best.value) === 0, points: [] };
    },
    details: () => ({ ...answer?.details(), depths: Array.from(depths, (depth) => depth || null) }),
  };
}
