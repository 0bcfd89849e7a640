import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dualBasis, firstIndependent, orthogonalTo } from '../../src/exact/integer-matrix.js';
import { invert, residuals } from '../../src/exact/rational-matrix.js';
import { Rational } from '../../src/exact/rational.js';
import { separate } from '../../src/exact/separation.js';

const entry = fc.oneof(fc.bigInt(-1n, 1n), fc.bigInt(-1n, 1n), fc.bigInt(-(10n ** 20n), 10n ** 20n));
const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const matrix = (height, width) => listOf(listOf(entry, width), height);
const square = fc.integer({ min: 1, max: 4 }).chain((size) => matrix(size, size));
const dot = (a, b) => a.reduce((sum, value, c) => sum + value * b[c], 0n);
const gramOf = (rows) => rows.map((a) => rows.map((b) => dot(a, b)));
const fractions = (rows) => rows.map((row) => row.map((value) => Rational.of(value)));
const holds = (input, check) => fc.assert(fc.property(input, check), { seed: 1, numRuns: 300 });

/** By Laplace's expansion, which shares nothing with elimination. */
function determinant([first, ...rest]) {
  if (!first) return 1n;
  const cofactor = (c) => (-1n) ** BigInt(c) * determinant(rest.map((row) => row.toSpliced(c, 1)));
  return first.reduce((sum, value, c) => sum + value * cofactor(c), 0n);
}

const areIndependent = (rows) => determinant(gramOf(rows)) !== 0n;

test('the first independent rows are found, with columns on which they are independent', () =>
  holds(matrix(6, 3), (rows) => {
    const expected = [];
    rows.forEach((row, i) => areIndependent([...expected.map((kept) => rows[kept]), row]) && expected.push(i));
    const found = firstIndependent(6, 3, (i) => rows[i]);
    expect(found.rows).toEqual(expected);
    expect(determinant(expected.map((i) => found.columns.map((c) => rows[i][c])))).not.toBe(0n);
  }));

test('a kernel is orthogonal to its rows, and keeps their determinants', () =>
  holds(matrix(4, 4), (rows) => {
    const kernel = orthogonalTo(rows.slice(0, 2), 4);
    if (!areIndependent(rows.slice(0, 2))) return void expect(kernel).toBeUndefined();
    const products = rows.map((row) => kernel.vectors.map((vector) => dot(row, vector)));
    expect(products.slice(0, 2).flat()).toEqual([0n, 0n, 0n, 0n]);
    expect(determinant(products.slice(2)) ** 2n).toBe((determinant(rows) * kernel.minor) ** 2n);
  }));

test('an inverse and a dual basis undo their matrix', () =>
  holds(square, (rows) => {
    const inverse = invert(fractions(rows));
    if (determinant(rows) === 0n) return void expect(inverse).toBeUndefined();
    const duals = dualBasis(rows);
    rows.forEach((row, i) =>
      rows.forEach((_, k) => {
        const product = row.reduce((sum, value, c) => sum.add(inverse[c][k].multiply(value)), Rational.ZERO);
        expect(`${product}`).toBe(i === k ? '1' : '0');
        expect(Math.sign(Number(dot(row, duals[k])))).toBe(Number(i === k));
      }),
    );
  }));

test("a residual's square is a ratio of Gram determinants", () =>
  holds(matrix(4, 3), (rows) => {
    const earlier = [];
    residuals(fractions(gramOf(rows))).forEach(({ square }, j) => {
      const expected = Rational.of(determinant(gramOf([...earlier, rows[j]])), determinant(gramOf(earlier)));
      expect(`${square}`).toBe(`${expected}`);
      if (expected.sign !== 0) earlier.push(rows[j]);
    });
  }));

test('rows are separated from the origin by a point, or some of them are dependent and conflict', () =>
  holds(matrix(6, 3), (rows) => {
    const { point, conflict } = separate(rows);
    if (point) return void expect(rows.filter((row) => dot(row, point) <= 0n)).toEqual([]);
    // A least dependent set has one relation, and its rows conflict if all of its weights are positive.
    const gram = gramOf(conflict.map((i) => rows[i]));
    const weights = gram.map(
      (_, c) => (-1n) ** BigInt(c) * determinant(gram.slice(1).map((row) => row.toSpliced(c, 1))),
    );
    expect(weights.every((weight) => weight > 0n)).toBe(true);
    expect(gram.map((row) => dot(row, weights))).toEqual(gram.map(() => 0n));
  }));
