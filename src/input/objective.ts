import { InputError } from '../errors.js';
import { monomial } from '../exact/polynomial.js';
import { Rational } from '../exact/rational.js';
import { zeroRow, type Matrix, type Row } from '../exact/rational-matrix.js';
import { LIMITS } from '../limits.js';
import { objectiveOf, substituted, sum, type Objective } from '../model/objective.js';
import { readChoice, readFields, readObject, type Fields } from './fields.js';
import { readMatrix, type ParsedMatrix } from './matrix.js';
import { readInteger, readList, readNumber, readNumbers, readVector, requireLength, type Vector } from './numbers.js';

export const SIMPLE_KEYS = {
  quadratic: ['factors', 'weights', 'form', 'shifts', 'linear', 'constant'],
  product: ['a', 'b', 'shifts', 'linear', 'constant'],
  polynomial: ['terms', 'linear', 'constant'],
  matrix: ['q', 'linear', 'constant'],
} as const;

export type SimpleType = keyof typeof SIMPLE_KEYS;

/** An objective of the problem's own variables, 0/1 or ±1; plus xᵀ q x for a matrix. */
export interface Simple {
  objective: Objective;
  matrix?: ParsedMatrix;
}

/** Reads vectors that must all have one length, the number of items. */
export class ItemReader {
  private first?: { place: string; length: number };

  constructor(readonly asListed = false) {}

  get size(): number | undefined {
    return this.first?.length;
  }

  list(value: unknown, place: string): ArrayLike<unknown> {
    const list = readList(value, place);
    this.agree(list.length, place);
    return list;
  }

  agree(length: number, place: string): void {
    this.first ??= { place, length };
    requireLength({ length }, place, this.first.length, `${this.first.place} has ${this.first.length}`);
  }

  vector(value: unknown, place: string): Vector {
    return readVector(this.list(value, place), (i) => `${place}[${i}]`);
  }
}

/** An objective written in y_a = vectors[a] · x + shifts[a]. */
function inTermsOf(vectors: Vector[], shifts: Row, parts: Partial<Objective>): Objective {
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

function readPerFactor(value: unknown, place: string, rank: number, otherwise: Rational): Row {
  if (value === undefined) return new Array<Rational>(rank).fill(otherwise);
  const list = readList(value, place);
  requireLength(list, place, rank, `there ${rank === 1 ? 'is 1 factor' : `are ${rank} factors`}`);
  return readNumbers(list, place);
}

function readForm(fields: Fields, prefix: string, rank: number): Matrix {
  if (fields.form === undefined) {
    return readPerFactor(fields.weights, `${prefix}weights`, rank, Rational.ONE).map((weight, j) =>
      zeroRow(rank).with(j, weight),
    );
  }
  if (fields.weights !== undefined) throw new InputError(`give ${prefix}weights or ${prefix}form, not both`);
  const rows = readList(fields.form, `${prefix}form`);
  requireLength(rows, `${prefix}form`, rank, `there are ${rank} factors`);
  const form = Array.from(rows, (row, j) => readPerFactor(row ?? null, `${prefix}form[${j}]`, rank, Rational.ZERO));
  return form.map((row, a) => row.map((entry, b) => entry.add(form[b][a]).divide(2n)));
}

function readQuadratic(fields: Fields, prefix: string, items: ItemReader): Objective {
  const list = readList(fields.factors, `${prefix}factors`);
  if (list.length > LIMITS.rank) {
    const hint = 'Each factor is a list with one entry for each item';
    throw new InputError(`${prefix}factors has ${list.length} factors; the limit is ${LIMITS.rank}. ${hint}`);
  }
  const form = readForm(fields, prefix, list.length);
  const shifts = readPerFactor(fields.shifts, `${prefix}shifts`, list.length, Rational.ZERO);
  return inTermsOf(
    Array.from(list, (factor, j) => items.vector(factor, `${prefix}factors[${j}]`)),
    shifts,
    { form },
  );
}

function readProduct(fields: Fields, prefix: string, items: ItemReader): Objective {
  const zero = Rational.ZERO;
  const half = Rational.of(1, 2);
  const vectors = ['a', 'b'].map((key) => items.vector(fields[key], prefix + key));
  return inTermsOf(vectors, readPerFactor(fields.shifts, `${prefix}shifts`, 2, zero), {
    form: [
      [zero, half],
      [half, zero],
    ],
  });
}

function readPolynomial(fields: Fields, prefix: string, items: ItemReader): Objective {
  const terms = Array.from(readList(fields.terms, `${prefix}terms`, LIMITS.rank), (value, t) => {
    const place = `${prefix}terms[${t}]`;
    const { weight = 1, factor, degree, shift = 0 } = readFields(value, place, ['weight', 'factor', 'degree', 'shift']);
    const power = readInteger(degree, `${place}.degree`, 0, LIMITS.degree);
    const coefficient = readNumber(weight, `${place}.weight`);
    const parts = power === 2 ? { form: [[coefficient]] } : { powers: [monomial(coefficient, power)] };
    return inTermsOf([items.vector(factor, `${place}.factor`)], [readNumber(shift, `${place}.shift`)], parts);
  });
  return terms.reduce(sum, objectiveOf([], {}));
}

/** `fields` has had its keys checked. `prefix` goes before each key in a message. */
export function readSimple(type: SimpleType, fields: Fields, prefix: string, items: ItemReader): Simple {
  const matrix =
    type === 'matrix'
      ? readMatrix(fields.q, `${prefix}q`, (size) => items.agree(size, `${prefix}q`), items.asListed)
      : undefined;
  const readers = { quadratic: readQuadratic, product: readProduct, polynomial: readPolynomial };
  const main = type === 'matrix' ? objectiveOf([], {}) : readers[type](fields, prefix, items);
  const constant = fields.constant === undefined ? Rational.ZERO : readNumber(fields.constant, `${prefix}constant`);
  const linear = fields.linear === undefined ? [] : [items.vector(fields.linear, `${prefix}linear`)];
  const rest = inTermsOf(linear, zeroRow(linear.length), { linear: linear.map(() => Rational.ONE), constant });
  return { objective: sum(main, rest), matrix };
}

export function readPart(value: unknown, place: string, items: ItemReader): Simple {
  const type = readChoice(readObject(value, place).type, `${place}.type`, Object.keys(SIMPLE_KEYS) as SimpleType[]);
  return readSimple(type, readFields(value, place, ['type', 'meta', ...SIMPLE_KEYS[type]]), `${place}.`, items);
}
