import { expect, test } from 'vitest';
import { failingSeeds, times } from '../support/generate.js';
import { graphOf } from '../support/graphs.js';
import { long } from '../support/models.js';

const SIZE = 6;

/** A complete graph, with the exact value and the float sum of the point that takes every item. */
function complete(weight) {
  const own = times(SIZE, weight);
  const pairs = times(SIZE, (i) => times(i, (j) => [i, j, weight()])).flat();
  const graph = graphOf(own, pairs);
  const gains = graph.own.slice();
  let sum = 0;
  for (let item = 0; item < SIZE; item++) {
    sum += gains[item];
    graph.spread(item, 1, gains);
  }
  return { graph, sum, value: [...own, ...pairs.map((pair) => pair[2])].reduce((a, b) => a + b) };
}

test("a sum of the graph's weights bounds the value, and stands for it only where it is exact", () => {
  const holds = (roll) => {
    const bits = roll(30, 100);
    // Just above a round number, a weight loses its last bit as it becomes a float.
    const weight = roll(0, 1) ? () => long(roll, bits) : () => (long(roll, 20) << BigInt(bits)) + 1n;
    const { graph, sum, value } = complete(weight);
    const point = graph.pointAt(new Int32Array(SIZE).fill(1), sum);
    return Number.isSafeInteger(8 * sum) && graph.largestUnder(sum) >= value && point.value === value;
  };
  expect(failingSeeds(300, holds)).toEqual([]);
});

test('a cutoff is rounded down', () => {
  const holds = (roll) => {
    const { graph, value } = complete(() => long(roll, 80));
    return graph.largestUnder(graph.below(value)) <= value;
  };
  expect(failingSeeds(20, holds)).toEqual([]);
});
