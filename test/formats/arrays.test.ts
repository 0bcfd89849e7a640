import { zipSync } from 'fflate';
import { InputError, parseProblem, previewTable, solve } from 'topes';
import { expect, test } from 'vitest';
import { dice } from '../support/generate.js';

function npy(descr, shape, values) {
  const header = `${`{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')},), }`.padEnd(117)}\n`;
  return Buffer.concat([
    Buffer.from('\x93NUMPY\x01\x00\x76\x00', 'latin1'),
    Buffer.from(header),
    Buffer.from(Float64Array.from(values).buffer),
  ]);
}

const exactOf = async (content, reading) => (await solve(parseProblem(content, reading).problem)).exact;
const quadratic = { type: 'quadratic', sense: 'max' };
const factors = npy('<f8', [3, 2], [3, 2, -2, 3, 2, 3]);
const archive = zipSync({ 'factors.npy': factors, 'other.npy': npy('<f8', [1], [1]) });

function errorOf(content, reading) {
  try {
    parseProblem(content, reading);
  } catch (error) {
    return error;
  }
  return undefined;
}

test('an archive, a transposed table and a complex column hold the same problem', async () => {
  expect(await exactOf(archive, { ...quadratic, array: 'factors' })).toBe('73');
  expect(await exactOf('3,-2,2\n2,3,3\n', { ...quadratic, transpose: true })).toBe('73');
  expect(await exactOf(npy('<c16', [3, 1], [3, 2, -2, 3, 2, 3]), quadratic)).toBe('73');
});

test('an error names the option that would settle it, and has a reason without the flag', () => {
  for (const [option, content, reading] of [
    ['array', archive, quadratic],
    ['type', 'a,b\n1,2\n', {}],
    ['class', 'x,kind\n1,u\n2,v\n3,w\n', { type: 'classify' }],
  ]) {
    expect(errorOf(content, reading)).toMatchObject({
      option,
      message: expect.stringContaining(`--${option}`),
      reason: expect.not.stringContaining('--'),
    });
  }
});

test('a damaged archive is read as it was or refused', () => {
  const roll = dice(1);
  const reading = { ...quadratic, format: 'npz', array: 'factors' };
  const { problem } = parseProblem(archive, reading);
  for (let round = 0; round < 300; round++) {
    const damaged =
      round % 3 ? archive.with(roll(0, archive.length - 1), roll(0, 255)) : archive.slice(0, roll(0, archive.length));
    const error = errorOf(damaged, reading);
    if (error) expect(error, error.message).toBeInstanceOf(InputError);
    else expect(parseProblem(damaged, reading).problem).toEqual(problem);
  }
});

test('a sparse file of 50,000 items is solved without its full matrix', async () => {
  const lines = Array.from({ length: 25_000 }, (_, i) => `${2 * i} ${2 * i + 1} -3`);
  expect(await exactOf(`p qubo 0 50000 0 25000\n${lines.join('\n')}\n`, {})).toBe('-75000');
});

test('a preview marks the header and what is left out', () => {
  const { rows } = previewTable('My survey\na,b\n1,2\n3,4\n');
  expect(rows.map(({ role }) => role)).toEqual(['left out', 'header', 'data', 'data']);
});
