import { expect, test } from 'vitest';
import { InternalError } from '../../../src/errors.js';
import { Proof } from '../../../src/methods/boxes/proof.js';

const space = {
  scale: { below: (value) => Number(value ?? -1e9), largestUnder: (bound) => BigInt(Math.floor(bound)) },
  numbersPerNode: 1,
  store: (node) => node,
  restore: (node) => node,
};
const terms = { capacity: 1, tolerated: (value) => value + 10n };
const pointOf = (value) => ({ value, counts: Int32Array.of(1) });

/** A proof with an incumbent of 50, and one open node with this bound. */
function proofWith(bound) {
  const proof = new Proof(terms, space, [{ bound }]);
  proof.offer(pointOf(50n));
  return proof;
}

test('a node that a task has borrowed still counts in the upper bound', () => {
  const proof = proofWith(90);
  const lent = proof.frontier.lend(1);
  expect([proof.upperBound, proof.hasEnded]).toEqual([90n, false]);
  proof.settle(proof.frontier, lent, [{ open: [], points: [] }]);
  expect([proof.upperBound, proof.hasEnded]).toEqual([undefined, true]);
});

test('what the gap has waived stays in the upper bound', () => {
  const open = proofWith(55);
  open.useGap();
  expect(open.upperBound).toBe(60n);

  const probed = proofWith(90);
  probed.useGap();
  probed.boundRestBy(50n);
  expect(probed.upperBound).toBe(60n);
});

test.each([
  ['says so', (stored) => ({ ...stored, work: 0 })],
  ['is from a release that had no mark for it', (stored) => ({ ...stored, usesGap: undefined, work: 2e7 })],
])('a resumed search knows that the gap has dropped nodes, if its checkpoint %s', (_, change) => {
  const proof = proofWith(55);
  proof.useGap();
  proof.settle(proof.frontier, [], []);
  expect(new Proof(terms, space, [], change(proof.store())).upperBound).toBe(60n);
});

test('a point and a bound that contradict each other are an internal error, in either order', () => {
  expect(() => proofWith(90).boundAllBy(49n)).toThrow(InternalError);
  const proof = proofWith(90);
  proof.boundAllBy(70n);
  expect(() => proof.offer(pointOf(71n))).toThrow(InternalError);
});
