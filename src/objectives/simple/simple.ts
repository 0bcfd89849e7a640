// What the simple types share. Their objective is a formula of the variables, plus an optional linear term and
// constant.
import { Rational } from '../../exact/rational.js';
import { zeroRow, type Row } from '../../exact/rational-matrix.js';
import type { Fields } from '../../input/fields.js';
import type { ItemReader } from '../../input/items.js';
import { readList, readNumber, readNumbers, requireLength, type Vector } from '../../input/numbers.js';
import { objectiveOf, substituted, sum, type Objective } from '../../model/objective.js';
import type { ParsedMatrix } from '../matrix/read.js';
import { NUMBER, VECTOR, type ProblemType } from '../problem-type.js';
import { prepareSimple } from './prepare.js';

/** An objective of the problem's own variables, 0/1 or ±1; plus xᵀ q x for a matrix. */
export interface Simple {
  objective: Objective;
  matrix?: ParsedMatrix;
}

/** `prefix` goes before each key in a message, and says which part of a ratio is read. */
type SimpleReader = (fields: Fields, prefix: string, items: ItemReader) => Simple;

export interface SimpleType extends ProblemType<{ kind: 'simple' } & Simple> {
  readPart: SimpleReader;
}

/** An objective written in y_a = vectors[a] · x + shifts[a]. */
export function inTermsOf(vectors: Vector[], shifts: Row, parts: Partial<Objective>): Objective {
  const scales = vectors.map(({ denominator }) => Rational.of(1n, denominator));
  return substituted(
    objectiveOf(
      vectors.map(({ integers }) => integers),
      parts,
    ),
    scales,
    shifts,
  );
}

/** Reads a list with one number for each factor. If it is not given, each number is `otherwise`. */
export function readPerFactor(value: unknown, place: string, rank: number, otherwise: Rational): Row {
  if (value === undefined) return new Array<Rational>(rank).fill(otherwise);
  const list = readList(value, place);
  requireLength(list, place, rank, `there ${rank === 1 ? 'is 1 factor' : `are ${rank} factors`}`);
  return readNumbers(list, place);
}

/** Completes the record of a simple type. Its `keys` and `readFormula` leave out the linear term and the constant. */
export function simpleType(
  own: Omit<SimpleType, 'chooses' | 'read' | 'readPart' | 'prepare'>,
  readFormula: SimpleReader,
): SimpleType {
  const readPart: SimpleReader = (fields, prefix, items) => {
    const { objective, matrix } = readFormula(fields, prefix, items);
    const constant = fields.constant === undefined ? Rational.ZERO : readNumber(fields.constant, `${prefix}constant`);
    const linear = fields.linear === undefined ? [] : [items.vector(fields.linear, `${prefix}linear`)];
    const rest = inTermsOf(linear, zeroRow(linear.length), { linear: linear.map(() => Rational.ONE), constant });
    return { objective: sum(objective, rest), matrix };
  };
  return {
    ...own,
    keys: { ...own.keys, linear: VECTOR, constant: NUMBER },
    chooses: 'items',
    readPart,
    read: (fields, items) => ({ kind: 'simple', ...readPart(fields, '', items) }),
    prepare: (maximiser, problem, { rank }) => prepareSimple(maximiser, problem, rank),
  };
}
