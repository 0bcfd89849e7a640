// Times jobs as whole processes of the command.
import type { Problem } from 'topes';
import penguins from '../examples/penguins.csv?raw';
import { check, checkSolution, command, CPU, fastest, GPUS, saved, type Report, type Row } from './harness.js';
import { Draws, gaussian, generic, quadratic, RESONANCE, times } from './instances.js';
import large from './large.tsv?raw';

const [GPU] = GPUS;

export async function enumerationProcesses(report: Report): Promise<void> {
  const rows: Row[] = [];
  const measure = async (job: string, args: string[], expected: unknown): Promise<void> => {
    const row: Row = { job };
    for (const hardware of [undefined, CPU, ...GPUS.slice(0, 1)]) {
      const { seconds, result } = await fastest(() => command([...args, '--json'], hardware));
      check(job, result.json.exact ?? result.json.count, expected);
      row[`${hardware?.name ?? 'auto'} s`] = seconds;
    }
    rows.push(row);
  };
  await measure(
    'a tiny problem',
    [
      'solve',
      saved({
        type: 'quadratic',
        factors: [
          [3, -2, 2],
          [2, 3, 3],
        ],
        domain: 'spin',
      }),
    ],
    73,
  );
  for (const { name, arrangement, chambers } of [generic(1000, 3), generic(200, 4), RESONANCE]) {
    await measure(`count ${name}`, ['chambers', saved(arrangement), '--count', '--method', 'enumerate'], chambers);
  }
  await measure(
    'enumerate rank 3, n = 400',
    ['solve', saved(quadratic([1, 1, 1], 400)), '--method', 'enumerate'],
    2537638988,
  );
  await measure(
    'enumerate rank 3, n = 150, k = 40',
    ['solve', saved(quadratic([1, 1, 1], 150, 40)), '--method', 'enumerate'],
    276860672,
  );

  const { name, arrangement, chambers } = generic(200, 4);
  const { bytes, megabytes } = await command(['chambers', saved(arrangement)], undefined, true);
  check(name, bytes, 201 * chambers);
  report('Enumeration as whole processes', [...rows, { job: `list ${name} into a slow pipe`, 'peak MB': megabytes }]);
}

export async function pruningProcesses(report: Report): Promise<void> {
  const known = large
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));
  const jobs = [
    ...known.map(([weights, size, k, seed, exact, target]) => ({
      name: `${weights}, n = ${size}${k === '-' ? '' : `, k = ${k}`}`,
      make: () =>
        quadratic(weights.split(',').map(Number), Number(size), k === '-' ? undefined : Number(k), Number(seed)),
      exact,
      target: Number(target),
    })),
    ...[
      [3, 100_000],
      [4, 10_000],
      [6, 1000],
      [8, 200],
    ].map(([rank, size]) => ({
      name: `Gaussian rank ${rank}, n = ${size}`,
      make: () => gaussian(rank, size),
      exact: undefined,
      target: undefined,
    })),
  ];
  const rows: Row[] = [];
  for (const { name, make, exact, target } of jobs) {
    const problem = make();
    const args = ['solve', saved(problem), '--json'];
    const { seconds, megabytes, json } = await command(args);
    checkSolution(name, problem, json, exact);
    const onGpu = GPU && (await command(args, GPU));
    if (onGpu) checkSolution(name, problem, onGpu.json, json.exact);
    rows.push({
      'weights and size': name,
      'auto s': seconds,
      'target s': target,
      [`${GPU?.name} s`]: onGpu?.seconds,
      'peak MB': megabytes,
    });
  }
  report('Pruning as whole processes', rows);
}

function otherProblems(): [string, Problem, ...string[]][] {
  const draws = new Draws(2);
  const vector = (size: number): number[] => times(size, () => draws.bell());
  const partition = (weights: number[]): Problem => ({
    type: 'quadratic',
    factors: [weights],
    domain: 'spin',
    sense: 'min',
  });
  const withEqualities = (size: number, most: number): Problem => ({
    ...quadratic([1, 1], size),
    equalities: times(2, () => {
      const row = times(size, () => Math.ceil(most * draws.uniform()));
      return { row, value: row.reduce((sum, entry, i) => sum + (i % 2) * entry, 0) };
    }),
  });
  const a = times(53_940, () => Math.round(100 * Math.exp(0.5 * draws.normal())) / 100);
  const b = a.map((entry) => Math.round(4000 * entry ** 1.6 * Math.exp(0.25 * draws.normal())));
  const ratio = (constant: number): Problem => ({
    type: 'ratio',
    numerator: { type: 'quadratic', factors: [vector(500), vector(500)] },
    denominator: { type: 'quadratic', factors: [vector(500), vector(500)], constant },
    k: 100,
  });
  return [
    ['partition, 1000 weights up to 10^6', partition(times(1000, () => Math.ceil(1e6 * draws.uniform())))],
    [
      'partition, 40 weights of 15 digits',
      partition(times(40, () => (55_000_000 + draws.within(44e6)) * 1e7 + draws.within(5e6))),
    ],
    ['concave rank 3, n = 10000', quadratic([-1, -1, -1], 10_000)],
    [
      'cubic, 3 terms, n = 1000',
      { type: 'polynomial', terms: [1, -1, 1].map((weight) => ({ weight, factor: vector(1000), degree: 3 })) },
    ],
    [
      '2 terms each of degree 1, 2, 3, n = 100',
      {
        type: 'polynomial',
        terms: [1, 1, 2, 2, 3, 3].map((degree, t) => ({
          weight: (-1) ** t * 3000 ** (3 - degree),
          factor: vector(100),
          degree,
        })),
      },
    ],
    ['ratio of rank 2, n = 500, k = 100, denominator ≥ 10^6', ratio(1e6)],
    ['the same, denominator ≥ 1', ratio(1)],
    [
      'rank 3, n = 1000 in 100 groups',
      { ...quadratic([1, 1, 1], 1000), groups: times(100, (g) => ({ items: times(10, (i) => 10 * g + i), k: 3 })) },
    ],
    ['every k, rank 2, n = 1000', quadratic([1, 1], 1000), '--k', 'all'],
    ['2 equalities with entries up to 10, n = 100000', withEqualities(100_000, 10)],
    ['2 equalities with entries up to 1000, n = 10000', withEqualities(10_000, 1000)],
    ['r2, 53940 skewed rows, k = 40000', { type: 'r2', a, b, k: 40_000 }],
    ['lts, the same rows', { type: 'lts', a, b, k: 40_000 }],
  ];
}

export async function objectiveProcesses(report: Report): Promise<void> {
  const rows: Row[] = [];
  for (const [job, problem, ...flags] of otherProblems()) {
    const { seconds, json } = await command(['solve', saved(problem), '--json', '--time-limit', '20', ...flags]);
    if (json.selected) checkSolution(job, problem, { ...json, status: 'optimal' });
    rows.push({ job, status: json.status, seconds });
  }
  for (const [type, value] of [
    ['r2', '0.95822085945'],
    ['lts', '5531969.6321'],
  ]) {
    const flags = ['--type', type, '--columns', 'flipper_length_mm,body_mass_g', '--k', '200', '--json'];
    const { seconds, json } = await command(['solve', saved(penguins, 'penguins.csv'), ...flags]);
    check(type, json.value!.toPrecision(11), value);
    rows.push({ job: `${type}, 200 of 342 penguins`, status: json.status, seconds });
  }
  const model = quadratic([1, 1, -1], 2000);
  const entry = (i: number, j: number): number =>
    model.factors.reduce((sum, factor, f) => sum + model.weights[f] * factor[i] * factor[j], 0);
  const q = times(2000, (i) =>
    times(2000, (j) => (j < i ? 0 : j > i ? 2 * entry(i, j) : entry(i, i) + model.linear![i])),
  );
  const { seconds, json } = await command(['solve', saved({ type: 'matrix', q }), '--json']);
  checkSolution('matrix', model, json);
  report('Other objectives as whole processes', [
    ...rows,
    { job: 'triangular matrix of rank 3, n = 2000', status: json.status, seconds },
  ]);
}
