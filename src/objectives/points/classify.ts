// The type `classify`: the linear rule that gets the least weight of rows wrong.
import { InputError } from '../../errors.js';
import { allOnes, signsOf, timesSigns, weightedSum } from '../../exact/int-vector.js';
import { readColumns } from '../../input/items.js';
import { describe, readNumber, type Vector } from '../../input/numbers.js';
import { ROWS, rowsOf, VECTOR, type ProblemType } from '../problem-type.js';
import { applyRule, predictions, ruleFigure, ruleLines } from './classify-answer.js';
import { oneQuestion, ones, readWeights, type Question } from './reduction.js';

interface Body {
  kind: 'point';
  type: 'classify';
  columns: Vector[];
  weights: Vector;
  classes: Int8Array;
}

export const classify: ProblemType<Body> = {
  name: 'classify',
  summary: 'the linear rule with the fewest errors (--class COLUMN=VALUE)',
  example: 'penguins.csv --type classify --columns bill_depth_mm,body_mass_g --class sex=male',
  definition: 'The least weight of rows that a linear rule gets wrong.',
  keys: { points: ROWS, classes: { type: 'array', items: { enum: [0, 1, -1, false, true] } }, weights: VECTOR },
  required: ['points', 'classes'],
  chooses: 'a point',
  fixedSense: () => 'min',
  read(fields, items) {
    const columns = readColumns(fields.points, 'points', items, 1);
    const weights = readWeights(fields.weights, items);
    const negative = signsOf(weights.integers).indexOf(-1);
    if (negative >= 0)
      throw new InputError(`weights[${negative}] is negative; in classify a weight is the cost of an error`);
    const classes = readClasses(items.list(fields.classes, 'classes'));
    return { kind: 'point', type: 'classify', columns, weights, classes };
  },
  table: {
    holds: 'observations',
    options: ['class'],
    keysFrom: (columns, { classes }) => ({ points: rowsOf(columns), classes }),
  },
  prepare: (maximiser, { body }) => oneQuestion(maximiser, questionOf(body), body.columns.length),
  describe: ruleLines,
  measure: 'rows on the wrong side',
  annotate: predictions,
  apply: applyRule,
  figure: ruleFigure,
  demo: { example: 'Classify: pass or fail', table: 'points to classify', question: 'The best separating line' },
};

function readClass(value: unknown, i: number): number {
  if (value === 0 || value === 1 || value === -1 || typeof value === 'boolean') return Number(value);
  const number = readNumber(value, `classes[${i}]`).toString();
  if (number === '0' || number === '1' || number === '-1') return Number(number);
  throw new InputError(`classes[${i}] must be 0 or 1, or else -1 or 1, not ${describe(value)}`);
}

function readClasses(list: ArrayLike<unknown>): Int8Array {
  const given = Int8Array.from(Array.from(list, readClass));
  if (given.includes(-1) && given.includes(0))
    throw new InputError(
      `classes[${given.indexOf(-1)}] is -1 and classes[${given.indexOf(0)}] is 0; there are two classes, 0 and 1, or else -1 and 1`,
    );
  return given.map((own) => Math.max(own, 0));
}

/**
 * Each row gets a last entry 1 and is negated if its class is 0. It is then positive exactly where the rule gets it
 * right.
 */
function questionOf({ columns, weights, classes }: Body): Question {
  const sides = Int8Array.from(classes, (own) => 2 * own - 1);
  const signed = [...columns, ones(sides.length)].map((column) => ({
    ...column,
    integers: timesSigns(column.integers, sides),
  }));
  const total = weightedSum(weights.integers, allOnes(sides.length));
  return { columns: signed, weights, constant: -total, countsRest: true };
}
