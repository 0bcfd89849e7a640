import { expect, test } from 'vitest';
import { minorBound } from '../../src/arrangement/normals.js';
import { dice } from '../support/generate.js';
import { determinant, integers } from '../support/minors.js';

test("Hadamard's bound holds where it is attained, by two long orthogonal rows among short ones", () => {
  for (let seed = 0; seed < 50; seed++) {
    const [a, b] = integers(dice(seed), 2, 20 + seed);
    const long = [
      [a, b],
      [-b, a],
    ];
    expect(minorBound([[1n, 0n], ...long, [0n, 1n]], 2)).toBeGreaterThanOrEqual(determinant(long));
  }
});
