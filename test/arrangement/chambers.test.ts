import { chamberBatches, chambers, countChambers, merge, surveyChambers, zonotopeVertices } from 'topes';
import { describe, expect, test } from 'vitest';
import { arrangement, dice, KINDS, table, times } from '../support/generate.js';
import { BACKENDS, cases, casesFor, collect, CPU, GPU, IS_QUICK } from '../support/harness.js';
import { countByRestriction, signsAt } from '../support/oracle.js';

/** Distinct sign vectors, each with a point inside, as many as there are chambers: that is all of them. */
async function expectChambers(input, count, options, label) {
  const listed = await collect(chambers(input, { ...options, witness: true }));
  expect(listed.length, label).toBe(count);
  expect(new Set(listed.map(({ signs }) => signs)).size, label).toBe(count);
  const zeros = input.normals.filter((normal, i) =>
    [...normal, input.offsets?.[i] ?? 0].every((entry) => parseFloat(entry) === 0),
  );
  const wrong = listed.filter(
    ({ signs, witness }) => signsAt(input, witness) !== signs || signs.split('0').length !== zeros.length + 1,
  );
  expect(wrong, label).toEqual([]);
  expect(await countChambers(input, options), label).toBe(count);
}

const binomial = (n, k) => (k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k);
const genericCount = (m, d) => 2 * times(d, (k) => binomial(m - 1, k)).reduce((a, b) => a + b);
const generic = (m, d) => ({ normals: table(dice(m), 'wide', m, d) });
const braid = (n) => ({ normals: times(n, (i) => times(i, (j) => times(n, (c) => (c === i) - (c === j)))).flat() });

async function digest(input, options) {
  let count = 0;
  let hash = 0;
  for await (const batch of chamberBatches(input, options)) {
    count += batch.count;
    for (const word of batch.signs) hash = (Math.imul(hash, 31) + word) | 0;
  }
  return { count, hash };
}

describe.each(BACKENDS)('chambers on the $backend', (options) => {
  test.each(['arrangements', 'published'])('match the known counts in %s', async (name) => {
    for (const { meta, ...input } of casesFor(options, name))
      await expectChambers(input, meta.count, options, meta.name);
  });

  test('count the large published arrangements', async () => {
    const [threshold, resonance] = cases('published-large');
    // The kernels try every subset, which for the larger one is a benchmark's job.
    for (const input of options === CPU ? [threshold, resonance] : [threshold]) {
      expect(await surveyChambers(input, { ...options, method: 'enumerate' })).toMatchObject({
        count: input.meta.count,
        backend: options.backend,
      });
    }
  });

  test('agree with deletion and restriction on random input of every kind', async () => {
    for (let seed = 0; seed < 6 * KINDS.length; seed++) {
      const input = arrangement(seed, 5 + (seed % 7), 1 + (seed % 3));
      await expectChambers(input, countByRestriction(input), options, `seed ${seed}`);
    }
  });

  test('work in dimension 8, central and affine', async () => {
    const normals = table(dice(8), 'ties', 10, 8);
    for (const input of [{ normals }, { normals, offsets: table(dice(9), 'generic', 1, 10)[0] }]) {
      await expectChambers(input, countByRestriction(input), options);
    }
  });

  test.each([
    [{ normals: [] }, ['']],
    [{ normals: [[0, 0]] }, ['0']],
    [{ normals: [[], []], offsets: [-1, 2] }, ['-+']],
    [{ normals: [[2], [-1], [0]] }, ['+-0', '-+0']],
    [
      {
        normals: [
          [1, 0],
          [1, 0],
          [0, 0],
        ],
        offsets: [0, -1, -3],
      },
      ['++-', '+--', '---'],
    ],
    [{ normals: [new Float64Array([0.1, 0.2]), new BigInt64Array([1n, 2n])], offsets: [0.3, 3] }, ['++', '--']],
  ])('handle the trivial arrangement %#', async (input, expected) => {
    expect((await collect(chambers(input, options))).map(({ signs }) => signs).sort()).toEqual(expected);
  });

  test('see one dependence among generic hyperplanes, and one that misses by a last digit', async () => {
    const { normals } = generic(70, 3);
    const dependent = normals[3].map((entry, c) => BigInt(entry + normals[40][c]) * 10n ** 20n);
    expect(await countChambers({ normals: [...normals, dependent] }, options)).toBe(genericCount(71, 3) - 2);
    expect(await countChambers({ normals: [...normals, dependent.with(0, dependent[0] + 1n)] }, options)).toBe(
      genericCount(71, 3),
    );
  });

  test('add up over shards, and list each chamber in one of them', async () => {
    const input = braid(6);
    const shards = times(5, (index) => ({ ...options, shard: { index, count: 5 } }));
    expect(merge(await Promise.all(shards.map((shard) => surveyChambers(input, shard)))).count).toBe(720);
    const listed = (await Promise.all(shards.map((shard) => collect(chambers(input, shard))))).flat();
    expect(listed.map(({ signs }) => signs).sort()).toEqual(
      (await collect(chambers(input, CPU))).map(({ signs }) => signs).sort(),
    );
  });

  test('report progress, and stop when aborted', async () => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = (progress) => seen.push(progress) && controller.abort(new Error('enough'));
    await expect(
      countChambers(generic(3000, 4), { ...options, onProgress, signal: controller.signal }),
    ).rejects.toThrow('enough');
    expect(seen[0].fraction).toBeLessThan(1);
    expect(seen[0].etaSeconds).toBeGreaterThan(0);
    expect(await countChambers(generic(9, 4), options)).toBe(genericCount(9, 4));
  });

  test('give the exact vertices of a zonotope', async () => {
    const listed = await collect(
      zonotopeVertices(
        {
          generators: [
            [1, 0],
            [0, '1/2'],
            [0.1, 0.1],
            [0, 0],
            [-2, 0],
          ],
        },
        options,
      ),
    );
    const corners = ['31/10,3/5', '-29/10,3/5', '-31/10,2/5', '-31/10,-3/5', '29/10,-3/5', '31/10,-2/5'];
    expect(listed.map(({ vertex }) => vertex.join()).sort()).toEqual(corners.sort());
  });
});

const [GENERIC_ROWS, WIDE_ROWS] = IS_QUICK ? [80, 400] : [120, 700];

test.each([
  ['generic', generic(GENERIC_ROWS, 4), genericCount(GENERIC_ROWS, 4)],
  ['wide', generic(WIDE_ROWS, 3), genericCount(WIDE_ROWS, 3)],
  ['degenerate', { normals: table(dice(1), 'generic', 90, 4).map((row) => row.map((entry) => entry % 4)) }],
])('a %s listing is the same, in the same order, on the GPU and on any number of threads', async (_, input, count) => {
  const expected = await digest(input, { ...CPU, threads: 1 });
  expect(expected.count).toBe(count ?? (await countChambers(input, { ...GPU, method: 'enumerate' })));
  expect(await digest(input, { ...CPU, threads: 3 })).toEqual(expected);
  expect(await digest(input, GPU)).toEqual(expected);
});

test('the GPU addresses subsets whose ranks pass 2^32', async () => {
  const shard = { index: 77_777, count: 100_000 };
  const [onGpu, onCpu] = await Promise.all(
    [GPU, CPU].map((options) => countChambers(generic(300, 6), { ...options, shard })),
  );
  expect(onGpu).toBe(onCpu);
  expect(onGpu).toBeGreaterThan(300_000);
});

test('the braid arrangement of 9 has 9! chambers', async () => {
  expect(await countChambers(braid(9), { ...CPU, method: 'enumerate' })).toBe(362_880);
});

test('one basis with a million chambers is listed in pieces', async () => {
  const seen = new Set();
  for await (const { signs, count } of chamberBatches(
    { normals: times(20, (i) => times(20, (c) => Number(i === c))) },
    CPU,
  )) {
    expect(count).toBeLessThan(2 ** 18);
    for (const word of signs) seen.add(word);
  }
  expect(seen.size).toBe(2 ** 20);
});
