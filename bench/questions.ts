// Times high ranks, questions about tables, and the geometry of zonotopes.
import { spawnSync } from 'node:child_process';
import { solve, type ClassifyProblem, type Problem } from 'topes';
import { check, command, CPU, fastest, GPUS, saved, timed, type Report, type Row } from './harness.js';
import { Draws, gaussian, generic, times } from './instances.js';

const PEER_SECONDS = 10;

/** Two overlapping clouds. */
function clouds(size: number, dimension: number, apart = 1.2, unit = 1000): ClassifyProblem {
  const draws = new Draws(3);
  const classes = times(size, (i) => i % 2);
  return {
    type: 'classify',
    classes,
    points: classes.map((own) => times(dimension, () => Math.round(unit * (draws.normal() + apart * own)))),
  };
}

function signs(rank: number, size: number, k: number): Problem {
  const draws = new Draws(5);
  return { type: 'quadratic', k, factors: times(rank, () => times(size, () => (draws.uniform() < 0.5 ? -1 : 1))) };
}

function denseMatrix(size: number, k?: number): Problem {
  const draws = new Draws(4);
  return { type: 'matrix', k, q: times(size, (i) => times(size, (j) => (j < i ? 0 : draws.within(100)))) };
}

/** Each job as a whole process; with `both`, on the first adapter too, which must agree. */
async function measure(jobs: [string, () => Problem][], both: boolean): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [job, make] of jobs) {
    const args = ['solve', saved(make()), '--json'];
    const { seconds, megabytes, json } = await command(args, CPU);
    const gap = json.status === 'bounded' ? `gap ${(100 * (json.bound! / json.value! - 1)).toFixed(1)}%` : json.status;
    const onGpu = both && GPUS[0] ? await command(args, GPUS[0]) : undefined;
    if (onGpu) check(job, onGpu.json.exact, json.exact);
    rows.push({ job, result: gap, 'cpu s': seconds, 'peak MB': megabytes, [`${GPUS[0]?.name} s`]: onGpu?.seconds });
  }
  return rows;
}

export async function highRank(report: Report): Promise<void> {
  const sizes = [
    [6, 10_000],
    [8, 1000],
    [10, 300],
    [12, 100],
  ];
  report(
    'High rank as whole processes',
    await measure(
      sizes.map(([rank, size]) => [
        `spins, rank ${rank}, n = ${size}`,
        () => ({ ...gaussian(rank, size), domain: 'spin' }),
      ]),
      true,
    ),
  );
}

/** The usual big-M model, on coefficients from −1 to 1 with a small margin. */
function bigM({ points, classes }: ClassifyProblem): string {
  const weights = times(points[0].length + 1, (j) => `w${j}`);
  const rows = points.map((point, i) => {
    const entries = [...Array.from(point, (entry) => Number(entry) / 1000), 1].map((entry) =>
      classes[i] ? entry : -entry,
    );
    const big = entries.reduce((sum, entry) => sum + Math.abs(entry), 1);
    return `${entries.map((entry, j) => `${entry < 0 ? '-' : '+'} ${Math.abs(entry)} ${weights[j]}`).join(' ')} + ${big} e${i} >= 0.001`;
  });
  const errors = points.map((_, i) => `e${i}`);
  return [
    'Minimize',
    errors.join(' + '),
    'Subject To',
    ...rows,
    'Bounds',
    ...weights.map((w) => `-1 <= ${w} <= 1`),
    'Binary',
    ...errors,
    'End',
  ].join('\n');
}

export async function questions(report: Report): Promise<void> {
  const points = (size: number, dimension: number, apart: number): ClassifyProblem['points'] =>
    clouds(size, dimension, apart).points;
  const deepest = await measure(
    [
      ['classify 1000 × 5', () => clouds(1000, 5)],
      ['classify 10000 × 3', () => clouds(10_000, 3)],
      ['classify 700 × 4 ratings', () => clouds(700, 4, 1, 2)],
    ],
    true,
  );
  const others = await measure(
    [
      ['depth of all 1000 × 3', () => ({ type: 'depth', points: points(1000, 3, 0) })],
      ['two-means 10000 × 4, one cloud', () => ({ type: 'two-means', points: points(10_000, 4, 0) })],
      ['beamforming, 4 × 256 complex', () => ({ ...gaussian(8, 256), domain: 'spin' })],
      ['±1 entries, rank 7, n = 1000, k = 300', () => signs(7, 1000, 300)],
      ['full rank, n = 1000, k = 3', () => denseMatrix(1000, 3)],
      ['full rank, n = 1000', () => denseMatrix(1000)],
    ],
    false,
  );
  report('Named questions as whole processes', [...deepest, ...others]);

  const highs = await import('highs').then(
    ({ default: load }) => load(),
    () => undefined,
  );
  const rows: Row[] = [];
  for (const size of [100, 250]) {
    const problem = clouds(size, 3);
    const own = await fastest(() => solve(problem));
    const peer = await timed(() => highs?.solve(bigM(problem), { time_limit: PEER_SECONDS, mip_rel_gap: 0 }));
    const finished = peer.result?.Status === 'Optimal';
    rows.push({
      job: `classify ${size} × 3`,
      errors: own.result.value,
      'topes s': own.seconds,
      'HiGHS errors': peer.result && Math.round(peer.result.ObjectiveValue),
      'HiGHS s': finished ? peer.seconds : highs ? `over ${PEER_SECONDS}` : 'not installed',
    });
  }
  report('Peers: classification', rows);
}

export async function geometry(report: Report): Promise<void> {
  const rows: Row[] = [];
  const zonotope = (size: number): string => saved({ generators: generic(size, 4).arrangement.normals });
  const facets = await command(['zonotope', zonotope(100), '--facets', '--json'], CPU);
  check('facets', facets.json.count, 323_400);
  rows.push({ job: 'facets of 100 generators in 4 dimensions', 'topes s': facets.seconds });
  rows.push({
    job: 'their volume',
    'topes s': (await command(['zonotope', zonotope(100), '--volume', '--json'], CPU)).seconds,
  });

  const small = zonotope(12);
  const vertices = saved('', 'small.ext');
  await command(['zonotope', small, '--output', vertices]);
  const own = await command(['zonotope', small, '--facets', '--json']);
  const peer = await timed(() => spawnSync('lrs', [vertices], { encoding: 'utf8' }));
  if (!peer.result.error) check('lrs', /facets=(\d+)/.exec(peer.result.stdout)?.[1], own.json.count);
  rows.push({
    job: 'facets of 12 generators; lrs starts from the vertices',
    'topes s': own.seconds,
    'lrs s': peer.result.error ? 'not installed' : peer.seconds,
  });
  report('Geometry as whole processes', rows);
}
