// The less common layouts and faults of NumPy's and SciPy's files.
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { parseProblem, parseZonotope } from '../../src/formats/read.js';

const FACTORS = { type: 'quadratic' };

function npy(descr, shape, data) {
  const header = `${`{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')},), }`.padEnd(117)}\n`;
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, 'latin1'), new Uint8Array(data.buffer)]);
}

const floats = (values, shape = [values.length]) => npy('<f8', shape, Float64Array.from(values));
const complex = (parts, shape) => npy('<c16', shape, Float64Array.from(parts));

/** An archive of a sparse matrix of 2 × 4. A plain list stands for an array of floats. */
function sparse(format, arrays) {
  const all = { format: npy('|S3', [1], new TextEncoder().encode(format)), shape: [2, 4], ...arrays };
  return zipSync(
    Object.fromEntries(
      Object.entries(all).map(([name, array]) => [`${name}.npy`, Array.isArray(array) ? floats(array) : array]),
    ),
  );
}

/** An archive of one file, with the sizes and offsets in the Zip64 records that large archives have. */
function zip64(name, content) {
  const plain = Buffer.from(zipSync({ [name]: content }, { level: 0 }));
  const directoryAt = plain.readUInt32LE(plain.length - 6);
  const entry = plain.subarray(directoryAt, -22);
  for (const field of [20, 24, 42]) entry.writeUInt32LE(0xffffffff, field);
  entry.writeUInt16LE(28, 30);
  const wide = (...values) => new Uint8Array(BigUint64Array.from(values, BigInt).buffer);
  const extra = [Uint8Array.of(1, 0, 24, 0), wide(content.length, content.length, 0)];
  const end = [Buffer.from('PK\x06\x06'), wide(44), Buffer.alloc(12), wide(1, 1, entry.length + 28, directoryAt)];
  const locator = [Buffer.from('PK\x06\x07'), Buffer.alloc(16)];
  const oldEnd = [Buffer.from('PK\x05\x06'), Buffer.alloc(16, 0xff), Buffer.alloc(2)];
  return Buffer.concat([plain.subarray(0, -22), ...extra, ...end, ...locator, ...oldEnd]);
}

const rowsIn = (content, options) => parseZonotope(content, options).generators;

test.each([
  ['|u1', Uint8Array.of(0, 255)],
  ['|i1', Int8Array.of(-128, 127)],
  ['<u2', Uint16Array.of(1, 65_535)],
  ['<i2', Int16Array.of(-32_768, 258)],
  ['<u4', Uint32Array.of(1, 2 ** 32 - 1)],
  ['<u8', BigUint64Array.of(2n ** 53n + 1n, 2n ** 64n - 1n)],
])('integers of the type %s keep their values', (descr, values) => {
  expect(rowsIn(npy(descr, [2], values)).map(([value]) => BigInt(value))).toEqual(Array.from(values, BigInt));
});

test.each([
  ['csc', { data: [1, 4, 2, 3], indices: [0, 1, 0, 1], indptr: [0, 1, 2, 3, 4] }],
  ['bsr', { data: floats([1, 0, 0, 4, 2, 0, 0, 3], [2, 2, 2]), indices: [0, 1], indptr: [0, 2] }],
  ['dia', { data: floats([1, 4, 9, 9, 9, 9, 2, 3], [2, 4]), offsets: [0, 2] }],
])('the sparse format %s gives the same matrix', (format, arrays) => {
  expect(rowsIn(sparse(format, arrays))).toEqual([
    [1, 0, 2, 0],
    [0, 4, 0, 3],
  ]);
});

test('an archive with Zip64 records is read, and its only array needs no name', () => {
  expect(rowsIn(zip64('a.npy', floats([1, 2, 3, 4], [2, 2])), { transpose: true })).toEqual([
    [1, 3],
    [2, 4],
  ]);
});

test('NaN is a missing value in observations, and a column of an array can be the class', () => {
  const file = parseProblem(floats([5, 0, NaN, 1, 7, 1], [3, 2]), { type: 'classify', class: '1' });
  expect(file).toMatchObject({ problem: { points: [[5], [7]], classes: [0, 1] }, skipped: [1] });
});

test('the weight of a complex factor goes to both its parts', () => {
  const { problem } = parseProblem(complex([1, 2, 3, 4], [1, 2]), { ...FACTORS, weights: [5, 6] });
  expect(problem).toMatchObject({ factors: [[1], [2], [3], [4]], weights: [5, 5, 6, 6] });
});

test.each([
  [/does not start as a NumPy/, '1,2\n3,4\n5,6\n7,8\n', { format: 'npy' }],
  [/has 3 dimensions/, floats([1], [1, 1, 1]), {}],
  [/the array is empty/, floats([]), {}],
  [/entry \[0, 1\] is -Infinity/, npy('<f4', [1, 2], Float32Array.of(1, -Infinity)), { transpose: true }],
  [/the linear term "1" must be real/, complex([1, 2, 3, 4], [1, 2]), { linear: '1' }],
  [/2 weights for 1 complex factors/, complex([1, 2], [1]), { weights: [1, 2] }],
  [/neither a NumPy array nor a workbook/, zipSync({ 'sheet.xml': Uint8Array.of(1) }), {}],
  [/"a.npy" is damaged/, zipSync({ 'a.npy': floats([1]) }).with(0, 0), { format: 'npz' }],
  [/has no array "indices"/, sparse('csr', { data: [1] }), {}],
  [/indices\[0\] is -1, not a whole number/, sparse('csr', { data: [1], indices: [-1] }), {}],
  [/entry 0 of the sparse matrix is missing, outside/, sparse('coo', { data: [1], row: [2], col: [0] }), {}],
  [/indptr does not rise/, sparse('csr', { data: [1], indices: [0], indptr: [0, 1, 0] }), {}],
  [/the sparse matrix is complex/, sparse('csr', { data: complex([1, 2], [1]) }), {}],
  [/sparse format "lil" is not known/, sparse('lil', { data: [1] }), {}],
])('a faulty array is refused with %s', (message, content, options) => {
  expect(() => parseProblem(content, { ...FACTORS, ...options })).toThrow(InputError);
  expect(() => parseProblem(content, { ...FACTORS, ...options })).toThrow(message);
});
