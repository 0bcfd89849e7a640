// One vertex at a time, with the cutoff at the exact best value around it, where any rounding downwards would lose it.
import 'topes';
import { describe, expect, test } from 'vitest';
import { Session } from '../../src/backends/session.js';
import { fromIntegers } from '../../src/exact/int-vector.js';
import { vertexArrangement, vertexWork } from '../../src/methods/vertices/reconstruct-cpu.js';
import { vertexLane } from '../../src/methods/vertices/reconstruct-gpu.js';
import { ScaledModel } from '../../src/model/scaled.js';
import { dice, times } from '../support/generate.js';
import { GPU } from '../support/harness.js';
import { cofactors, dot, integer, integers, sizeOf, subsets, total } from '../support/minors.js';

// An item is its features and then its linear term. The objective is the sum of the features' squares plus that term.
// Item i can be taken up to counts[i] times, and k items are taken in all, if k is given.

function jobOf({ items, counts = items.map(() => 1), k }) {
  const columns = items[0].map((_, c) => fromIntegers(items.map((item) => item[c])));
  const model = {
    features: columns.slice(0, -1).map((vector) => ({ vector, offset: 0n, coefficients: [0n, 0n, 1n] })),
    linear: columns.at(-1),
    linearWeight: items.some((item) => item.at(-1) !== 0n) ? 1n : 0n,
    counts: Int32Array.from(counts),
    groups: [{ least: k ?? 0, most: k ?? counts.reduce((a, b) => a + b), end: items.length }],
    moves: k === undefined ? 'flips and swaps' : 'swaps',
    swaps: k !== undefined,
  };
  return { ...vertexArrangement(model), model, cutoff: -(2n ** 300n) };
}

function valueAt(items, taken) {
  const sums = items[0].map((_, c) => total(items.map((item, i) => item[c] * BigInt(taken[i]))));
  return total(sums.slice(0, -1).map((sum) => sum * sum)) + sums.at(-1);
}

const highest = (values) => values.reduce((a, b) => (a === undefined || b > a ? b : a), undefined);

/** The best value at a vertex of just two items, or at its opposite. Undefined if nothing there is feasible. */
function bestAround({ items, counts = items.map(() => 1), k }, rows, [a, b]) {
  const ray = cofactors([rows[a], rows[b]]);
  const sides = rows.map((row) => dot(row, ray));
  if (sides.filter((side) => side === 0n).length !== 2) return undefined;
  const points = [1n, -1n].flatMap((direction) => {
    const above = sides.map((side, i) => (side * direction > 0n ? counts[i] : 0));
    const left = k - above.reduce((sum, count) => sum + count);
    // A convex function is largest at a corner of the feasible amounts of the two items.
    const ends = (item) => [0, counts[item]];
    const corners =
      k === undefined
        ? ends(a).flatMap((x) => ends(b).map((y) => [x, y]))
        : [...ends(a).map((x) => [x, left - x]), ...ends(b).map((y) => [left - y, y])];
    const feasible = corners.filter(([x, y]) => x >= 0 && y >= 0 && x <= counts[a] && y <= counts[b]);
    return feasible.map(([x, y]) => above.with(a, x).with(b, y));
  });
  return highest(points.map((taken) => valueAt(items, taken)));
}

const withoutLinear = (features) => [...features, 0n];

/** Each has an arrangement of three dimensions. */
const PROBLEMS = {
  'long integers': (roll) => ({ items: times(6, () => [...integers(roll, 2, 60), integer(roll, 120)]) }),
  'values that differ only in their last digits': (roll) => ({
    items: times(6, () =>
      [60n, 60n, 120n].map((bits) => (BigInt(roll(-1, 1)) << bits) + integer(roll, Number(bits) - 48)),
    ),
  }),
  'minors that vanish only modulo 2^32': (roll) => ({
    items: times(6, () => withoutLinear(integers(roll, 2, 4).map((entry) => 2n ** 70n + 1n + (entry << 32n)))),
    k: 3,
  }),
  // The giant sets the scale, so fixed point keeps a few bits of the other items, or none.
  'items beside a giant': (roll) => {
    const giant = times(2, () => 1n << BigInt(roll.pick([42, 54])));
    return { items: [giant, ...times(6, () => integers(roll, 2, 20))].map(withoutLinear), k: 2 };
  },
  duplicates: (roll) => ({
    items: times(6, () => withoutLinear(integers(roll, 2, 20))),
    counts: times(6, () => roll(1, 4)),
    k: roll(2, 6),
  }),
  // A heavy loss is the best threshold, and its product with the number of duplicates all but cancels.
  'millions of duplicates that must be taken': (roll) => {
    const many = roll(2 ** 24, 2 ** 26);
    const losses = times(3, () => [integer(roll, 8), -sizeOf(integer(roll, 90))]);
    return { items: [[1n, integer(roll, 60)], ...losses], counts: [many, 1, 1, 1], k: many + roll(0, 2) };
  },
};

/** Calls `check` with the range of each vertex and the best value around it. */
async function forEachVertex(problem, { rows }, check) {
  for (const [rank, pair] of subsets(rows.length, 2).entries()) {
    const best = bestAround(problem, rows, pair);
    if (best !== undefined) await check({ from: BigInt(rank), to: BigInt(rank + 1) }, best);
  }
}

describe('a thread', () => {
  test.each(Object.keys(PROBLEMS))('finds the best point at each vertex of %s', async (kind) => {
    for (let seed = 0; seed < 20; seed++) {
      const problem = PROBLEMS[kind](dice(seed));
      const job = jobOf(problem);
      await forEachVertex(problem, job, (range, best) => {
        const found = vertexWork.prepare(job)({ ranges: [range], skip: 0, seconds: Infinity, best });
        expect(found.best?.value, `seed ${seed}`).toBe(best);
      });
    }
  });

  const walkAll = (job, best) => {
    const ranges = [{ from: 0n, to: BigInt(subsets(job.rows.length, job.rows[0].length - 1).length) }];
    return vertexWork.prepare(job)({ ranges, skip: 0, seconds: Infinity, best }).best?.value;
  };

  test('is not misled by a rival that floats overrate', () => {
    for (let seed = 0; seed < 60; seed++) {
      const roll = dice(seed);
      // Any two items have nearly the same value.
      const bits = roll(11, 14);
      const items = times(6, () => [2n ** 60n + integer(roll, bits), 2n ** 120n + integer(roll, 60 + bits)]);
      const values = subsets(6, 2).map((pair) =>
        valueAt(
          items,
          times(6, (i) => Number(pair.includes(i))),
        ),
      );
      expect(walkAll(jobOf({ items, k: 2 }), 0n), `seed ${seed}`).toBe(highest(values));
    }
  });

  test('finds the best point when thousands of items all round down', () => {
    // The sums are scaled by 2^-70, so fixed point drops the last 20 bits, and a plain f64 sum would drop the last 17.
    const dropped = 2n ** 19n - 2n ** 16n - 2n ** 10n;
    const items = times(16_000, (i) => [2n ** 56n + BigInt(i) * 2n ** 20n + dropped, BigInt(i === 0)]);
    const best = valueAt(
      items,
      items.map(() => 1),
    );
    expect(walkAll(jobOf({ items }), best)).toBe(best);
  });
});

describe('the device', () => {
  /** `passesUp` says whether the kernels leave a range to the threads, at this cutoff. */
  async function openLane(job) {
    const session = await Session.open(GPU);
    let cutoff;
    const walk = async () => ({ best: 'passed up', stats: {} });
    const lane = vertexLane(session, session.gpu, job, ScaledModel.of(job.model), () => cutoff, walk);
    const passesUp = async (range, value) => {
      cutoff = value;
      return (await lane.take([range], 0).result).best !== undefined;
    };
    return { lane, passesUp };
  }

  test.each(Object.keys(PROBLEMS))('passes up each vertex of %s that reaches the cutoff', async (kind) => {
    for (let seed = 0; seed < 8; seed++) {
      const problem = PROBLEMS[kind](dice(seed));
      const job = jobOf(problem);
      const { lane, passesUp } = await openLane(job);
      await forEachVertex(problem, job, async (range, best) => {
        expect(await passesUp(range, best), `seed ${seed}`).toBe(true);
      });
      lane.close();
    }
  });

  test('dismisses a vertex that is well under the cutoff', async () => {
    const problem = PROBLEMS['long integers'](dice(0));
    const job = jobOf(problem);
    const { lane, passesUp } = await openLane(job);
    await forEachVertex(problem, job, async (range, best) => {
      expect(await passesUp(range, best + 2n ** 118n)).toBe(false);
    });
    lane.close();
  });

  test('passes up a vertex at which more items are tied than it can sum', async () => {
    // Only the last item has a linear term, so the others meet in one vertex. The two that matter come late, and
    // cancel.
    const slight = times(70_000, (i) => [BigInt(i), 1n, 0n]);
    const items = [...slight, [2n ** 50n, 1n, 0n], [-(2n ** 50n), 1n, 0n], [0n, 0n, 1n]];
    const { lane, passesUp } = await openLane(jobOf({ items }));
    const taken = items.map((_, i) => Number(i === slight.length));
    expect(await passesUp({ from: 0n, to: 1n }, valueAt(items, taken))).toBe(true);
    lane.close();
  });
});
