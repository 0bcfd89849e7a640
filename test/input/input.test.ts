import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { countChambers, InputError, solve } from 'topes';
import { expect, test } from 'vitest';
import schema from '../../docs/problem.schema.json';
import { parse, show, sum } from '../support/fraction.js';
import { problem } from '../support/generate.js';
import { cases, ROOT } from '../support/harness.js';

const validate = new Ajv({ strictRequired: false }).compile(schema);
const base = { type: 'quadratic', factors: [[1, 2, 3]] };

test('numbers mean exactly what is written', async () => {
  const linear = [0.1, '0.2', '1/3', 9007199254740993n, '1e-30', 1e21];
  const { exact } = await solve({ type: 'quadratic', factors: [], linear, constant: '-1000009007199254740993.3' });
  expect(exact).toBe(`${10n ** 30n + 3n}/${3n * 10n ** 30n}`);
  expect((await solve({ type: 'quadratic', factors: [new Float64Array([0.1, 0.2])] })).exact).toBe('9/100');
});

test.each([
  [{ ...base, wieghts: [1] }, /unknown key "wieghts".*did you mean "weights"/],
  [{ ...base, type: 'qubo' }, /type cannot be "qubo"/],
  [{ ...base, factors: [[1, null]] }, /factors\[0\]\[1\]: null is not a number/],
  [{ ...base, weights: [1], form: [[1]] }, /not both/],
  [{ ...base, k: -1 }, /k must be a whole number/],
  [{ ...base, sense: 'maximum' }, /sense cannot be/],
  [
    { type: 'polynomial', terms: [{ factor: [1], degree: 1e9 }] },
    /terms\[0\].degree must be a whole number from 0 to 32/,
  ],
  [{ type: 'ratio', numerator: { ...base, k: 1 }, denominator: base }, /unknown key "k" in numerator/],
])('bad problem %# is refused by the library and by the schema', async (input, message) => {
  await expect(solve(input)).rejects.toThrow(message);
  expect(validate(input)).toBe(false);
});

test.each([
  [{ ...base, linear: [1, 2] }, {}, /linear has 2 entries, but factors\[0\] has 3/],
  [{ ...base, factors: [[1, Infinity]] }, {}, /factors\[0\]\[1\]: Infinity is not a finite number/],
  [{ ...base, constant: '1e1000000000' }, {}, /constant: .*exponent/],
  [{ ...base, constant: '1/0' }, {}, /divides by zero/],
  [
    {
      ...base,
      groups: [
        { items: [0, 1], k: 1 },
        { items: [1], k: 1 },
      ],
    },
    {},
    /item 1 is already in groups\[0\]/,
  ],
  [{ type: 'matrix', q: [[1, 2], [3]] }, {}, /q\[1\] has 1 entries/],
  [{ type: 'r2', a: [1, 2], b: [1, 2] }, {}, /k is missing/],
  [base, { timelimit: 3 }, /did you mean "timeLimit"/],
  [base, { shard: { index: 2, count: 2 } }, /shard index/],
])('mistake %# is named with its place', async (input, options, message) => {
  await expect(solve(input, options)).rejects.toThrow(message);
});

test('a bad arrangement is named with its place', async () => {
  await expect(countChambers({ normals: [[1, 2], [3]] })).rejects.toThrow(
    'normals[1] has 1 entries, but normals[0] has 2',
  );
  await expect(countChambers({ normals: [[1]], offset: [1] })).rejects.toThrow('did you mean "offsets"');
});

test('the schema accepts every known case and example', () => {
  const examples = readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.json'));
  const inputs = [
    ...['signs', 'polynomial', 'ratio', 'statistics', 'constraints', 'matrix', 'deepest', 'questions'].flatMap(cases),
    ...examples
      .map((name) => JSON.parse(readFileSync(join(ROOT, 'examples', name), 'utf8')))
      .filter(({ type }) => type),
  ];
  expect(inputs.filter((input) => !validate(input))).toEqual([]);
});

test('a problem with one part replaced by anything is solved or refused, and never crashes', async () => {
  const replace = (value, [step, ...rest], junk) => {
    const keys = typeof value === 'object' && value !== null && step !== undefined ? Object.keys(value) : [];
    if (keys.length === 0) return junk;
    const key = keys[step % keys.length];
    return Object.assign(structuredClone(value), { [key]: replace(value[key], rest, junk) });
  };
  const parts = [
    fc.nat(99),
    fc.constantFrom('simple', 'ratio', 'statistic'),
    fc.array(fc.nat(), { maxLength: 4 }),
    fc.jsonValue({ maxDepth: 2 }),
  ];
  const property = fc.asyncProperty(...parts, async (seed, family, path, junk) => {
    const outcome = await solve(replace(problem(seed, family, 4), path, junk)).catch((error) => error);
    expect(outcome instanceof InputError || 'status' in outcome, outcome.stack).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 600 });
});

test('a vector of decimals, however spelt, sums to what the oracle reads', async () => {
  const decimal = fc.stringMatching(
    /^[+-]?([0-9]{1,22}|[0-9]{1,3}00\.[0-9]{0,19}0{0,3}|0\.0{0,9}[0-9]{0,17})([eE][+-]?[0-5]?[0-9])?$/,
  );
  const entry = fc.oneof(decimal, fc.double({ min: -1e6, max: 1e6, noNaN: true }));
  const property = fc.asyncProperty(fc.array(entry, { minLength: 1, maxLength: 6 }), async (linear) => {
    const { exact } = await solve({ type: 'quadratic', factors: [], linear, k: linear.length });
    expect(exact).toBe(show(sum(linear.map(parse))));
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
