// The values of NumPy's narrow types, and SciPy's sparse arrays. The expected values are what those libraries give.
import { zipSync } from 'fflate';
import { parseProblem, parseZonotope } from 'topes';
import { expect, test } from 'vitest';

function npy(descr, shape, data) {
  const header = `${`{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`.padEnd(117)}\n`;
  const start = Buffer.from('\x93NUMPY\x01\x00\x76\x00', 'latin1');
  return Buffer.concat([start, Buffer.from(header), Buffer.from(data.buffer)]);
}

const integers = (values, shape = [values.length]) => npy('<i4', shape, Int32Array.from(values));
const booleans = (values) => npy('|b1', [values.length], Uint8Array.from(values));
const rowsIn = (content) => parseZonotope(content).generators.map((row) => row.map(Number));

function sparse(format, shape, arrays) {
  const all = { format: npy('|S3', [], new TextEncoder().encode(format)), shape: integers(shape), ...arrays };
  return zipSync(Object.fromEntries(Object.entries(all).map(([name, bytes]) => [`${name}.npy`, bytes])));
}

test.each([
  ['the least subnormal', 0x0001, 6e-8],
  ['the least normal', 0x0400, 6.104e-5],
  ['a tie, to the even digit', 0x3100, 0.1562],
  ['a power of two', 0x2000, 0.007812],
  ['a power of two, from above', 0x2400, 0.01563],
  ['a negative tenth', 0xae66, -0.1],
  ['a whole number with all its digits', 0x67ff, 2047],
  ['a whole number with an end of its interval', 0x6c04, 4110],
  ['the largest', 0x7bff, 65500],
])('a float16 is its shortest decimal: %s', (_, bits, value) => {
  expect(rowsIn(npy('<f2', [1], Uint16Array.of(bits)))).toEqual([[value]]);
});

test.each([
  [1e20, 1e20],
  [123456792, 123456790],
  [16777216, 16777216],
  [2 ** 31, 2147483600],
  [2 ** -12, 0.00024414062],
  [2 ** -96, 1.2621775e-29],
  [1048576.25, 1048576.2],
  [-343126.125, -343126.12],
  [2 ** -149, 1e-45],
  [2 ** -126, 1.1754944e-38],
  [3.4028234663852886e38, 3.4028235e38],
])('the float32 %d is %d', (stored, value) => {
  expect(rowsIn(npy('<f4', [1], Float32Array.of(stored)))).toEqual([[value]]);
});

test('any byte but 0 is True', () => {
  expect(rowsIn(booleans([0, 1, 255, 2]))).toEqual([[0], [1], [1], [1]]);
});

test('a sparse vector is a column, as a dense one is', () => {
  const data = integers([1, 3, 4]);
  const column = [[1], [0], [3], [4]];
  expect(rowsIn(sparse('csr', [4], { data, indices: integers([0, 2, 3]), indptr: integers([0, 3]) }))).toEqual(column);
  expect(rowsIn(sparse('coo', [4], { data, coords: integers([0, 2, 3], [1, 3]) }))).toEqual(column);
});

test('a sparse array of three axes is refused', () => {
  const cube = sparse('coo', [2, 2, 2], { data: integers([5, 7]), coords: integers([0, 0, 1, 1, 0, 1], [3, 2]) });
  expect(() => parseProblem(cube, { sense: 'max' })).toThrow(/has 3 dimensions/);
});

test('repeats in a sparse matrix add up, but True stays True', () => {
  const places = { row: integers([0, 0, 0, 1]), col: integers([1, 1, 1, 0]) };
  const compressed = { indices: integers([1, 1, 1, 0]), indptr: integers([0, 3, 4]) };
  const entriesOf = (format, arrays) => rowsIn(sparse(format, [2, 2], arrays)).flat();
  expect(entriesOf('coo', { ...places, data: integers([0, 1, 1, 1]) })).toEqual([0, 2, 1, 0]);
  expect(entriesOf('coo', { ...places, data: booleans([0, 1, 1, 1]) })).toEqual([0, 1, 1, 0]);
  expect(entriesOf('csr', { ...compressed, data: booleans([1, 1, 0, 0]) })).toEqual([0, 1, 0, 0]);
});

test('complex numbers are sent to the one command that reads them', () => {
  const complex = npy('<c16', [1], Float64Array.of(3, 4));
  expect(() => parseZonotope(complex)).toThrow(/topes solve with --type quadratic/);
  expect(parseProblem(complex, { type: 'quadratic' }).problem.factors).toEqual([[3], [4]]);
});
