import { expect, test } from 'vitest';
import { defineStep } from '../../src/backends/cpu/step.js';
import { Rational } from '../../src/exact/rational.js';
import { outputOf } from '../support/step.js';

test('fractions that lost their class between threads have it back inside a step', () => {
  const step = defineStep('sum', ({ terms }) => terms[0].add(terms[1]));
  const input = structuredClone({ terms: [Rational.of(1, 2), Rational.of(1, 3)] });
  expect(`${outputOf(step, input)}`).toBe('5/6');
});
