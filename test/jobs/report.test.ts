// The floats in a result, against the exact values that they stand for.
import { expect, test } from 'vitest';
import { describeResult } from '../../src/cli/describe.js';
import { InternalError } from '../../src/errors.js';
import { Rational } from '../../src/exact/rational.js';
import { countFields, Reporter } from '../../src/jobs/report.js';
import { compare, fraction, multiply, parse, show } from '../support/fraction.js';
import { dice, times } from '../support/generate.js';

const SENSES = [
  ['max', 1],
  ['min', -1],
];

/** Doubling a float is exact, so this is its binary value, and not the decimal that prints it. */
function binaryValue(float) {
  let denominator = 1n;
  for (; !Number.isInteger(float); float *= 2) denominator *= 2n;
  return fraction(BigInt(float), denominator);
}

/** Fractions of either sign that no float holds. */
function fractionsNear(exponents) {
  const roll = dice(1);
  return exponents.flatMap((exponent) => times(30, () => parse(`${roll(-999, 999)}e${exponent}/${roll(1000, 9999)}`)));
}

/** The fields of a job that was stopped with this bound on the problem's own value. */
function stoppedAt(bound, sense, isSquared) {
  const own = Rational.parse(show(bound));
  return new Reporter(sense, isSquared).answer({
    bound: sense === 'max' ? own : own.negate(),
    finished: false,
    points: [],
  });
}

test.each(SENSES)('the float of a bound on the %s is never on the wrong side of it', (sense, outwards) => {
  for (const exact of fractionsNear([0, 20, -20, 300, -307, -315, -400])) {
    const { bound } = stoppedAt(exact, sense, false);
    expect(outwards * compare(binaryValue(bound), exact), show(exact)).toBeGreaterThanOrEqual(0);
  }
});

test.each(SENSES)('the root of a bound on the %s of a correlation is never on the wrong side', (sense, outwards) => {
  for (const exact of fractionsNear([0, -20, -307, -400])) {
    const { bound } = stoppedAt(exact, sense, true);
    const square = multiply(binaryValue(bound), binaryValue(Math.abs(bound)));
    expect(outwards * compare(square, exact), show(exact)).toBeGreaterThanOrEqual(0);
  }
});

test.each(SENSES)('a bound on the %s that is past the range of floats is printed outwards', (sense, outwards) => {
  for (const exact of fractionsNear([400, -400])) {
    const result = { ...stoppedAt(exact, sense, false), exact: `${-outwards}${'0'.repeat(500)}`, stats: {} };
    const [, printed] = /^bound +(\S+)$/m.exec(describeResult(result));
    expect(outwards * compare(parse(printed), exact), show(exact)).toBeGreaterThanOrEqual(0);
  }
});

test('a point above its bound is never reported', () => {
  const outcome = {
    best: { value: Rational.of(2), x: Int32Array.of(1) },
    bound: Rational.ONE,
    finished: true,
    points: [],
  };
  expect(() => new Reporter('max').answer(outcome)).toThrow(InternalError);
});

test('a count keeps all its digits on either side of 2^53', () => {
  for (const count of times(8, (step) => 2n ** 53n + BigInt(step - 4))) {
    const fields = countFields(count);
    expect(BigInt(fields.exactCount ?? fields.count)).toBe(count);
  }
});
