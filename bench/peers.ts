// Times other programs on the same inputs, where they are installed.
import { spawnSync } from 'node:child_process';
import { countChambers, solve } from 'topes';
import { check, checkSolution, fastest, saved, timed, type Report, type Row } from './harness.js';
import { generic, quadratic, times, type Quadratic } from './instances.js';

const LIMIT_SECONDS = 10;

/** A peer's proved optimum, or why there is none. */
type Answer = number | 'not installed' | `over ${number}`;

/** The upper triangle of the problem as xᵀ q x, with the linear term in the diagonal. */
function triangle({ factors, weights, linear }: Quadratic): [number, number, number][] {
  const entry = (i: number, j: number): number =>
    factors.reduce((sum, factor, f) => sum + weights[f] * factor[i] * factor[j], i === j ? linear![i] : 0);
  return linear!.flatMap((_, j) => times(j + 1, (i): [number, number, number] => [i, j, entry(i, j)]));
}

/** One variable for each product. HiGHS solves this sooner than Glover's forms, on the factors or on the matrix. */
function linearProgram(problem: Quadratic): string {
  const objective: string[] = [];
  const rows: string[] = [];
  for (const [i, j, entry] of triangle(problem)) {
    const z = `z${i}_${j}`;
    objective.push(`${entry < 0 ? '-' : '+'} ${i === j ? `${Math.abs(entry)} x${i}` : `${2 * Math.abs(entry)} ${z}`}`);
    if (i < j) rows.push(...(entry > 0 ? [`${z} - x${i} <= 0`, `${z} - x${j} <= 0`] : [`x${i} + x${j} - ${z} <= 1`]));
  }
  const items = problem.linear!.map((_, i) => `x${i}`);
  return ['Maximize', ...objective, 'Subject To', ...rows, 'Binary', ...items, 'End'].join('\n');
}

async function highs(problem: Quadratic): Promise<Answer> {
  const solver = await import('highs').then(
    ({ default: load }) => load(),
    () => undefined,
  );
  if (!solver) return 'not installed';
  const { Status, ObjectiveValue } = solver.solve(linearProgram(problem), {
    time_limit: LIMIT_SECONDS,
    mip_rel_gap: 0,
  });
  return Status === 'Optimal' ? Math.round(ObjectiveValue) : `over ${LIMIT_SECONDS}`;
}

/** Its native format for quadratic pseudo-Boolean problems. A negative count of entries means maximise. */
function toulbar2(problem: Quadratic): Answer {
  const lines = triangle(problem).map(([i, j, entry]) => `${i + 1} ${j + 1} ${entry}`);
  const path = saved([`${problem.linear!.length} ${-lines.length}`, ...lines, ''].join('\n'), 'peer.qpbo');
  const { error, stdout } = spawnSync('toulbar2', [path, '-precision=0', `-timer=${LIMIT_SECONDS}`], {
    encoding: 'utf8',
  });
  if (error) return 'not installed';
  const optimum = /^Optimum: (-?[\d.]+)/m.exec(stdout);
  return optimum ? Math.abs(Number(optimum[1])) : `over ${LIMIT_SECONDS}`;
}

async function solvers(report: Report): Promise<void> {
  const rows: Row[] = [];
  const beaten = new Map<string, Answer>();
  for (const size of [20, 40, 60, 80, 160]) {
    const problem = quadratic([1, 1, 1], size);
    const { seconds, result } = await fastest(() => solve(problem));
    checkSolution('peers', problem, result);
    const row: Row = { problem: `rank 3, n = ${size}`, 'topes s': seconds };
    for (const [name, peer] of Object.entries({ highs, toulbar2 })) {
      const run = await timed(() => beaten.get(name) ?? peer(problem));
      if (typeof run.result === 'number') check(name, run.result, result.exact);
      else beaten.set(name, run.result);
      row[`${name} s`] = typeof run.result === 'number' ? run.seconds : run.result;
    }
    rows.push(row);
  }
  report('Peers: solving', rows);
}

/** TOPCOM lists the vertices' sign vectors, from which the chambers follow, so it is credited with the chambers. */
async function enumerators(report: Report): Promise<void> {
  const rows: Row[] = [];
  for (const [hyperplanes, dimension] of [
    [36, 4],
    [22, 5],
    [17, 6],
  ]) {
    const { name, arrangement, chambers } = generic(hyperplanes, dimension);
    const own = await fastest(() => countChambers(arrangement));
    check(name, own.result, chambers);
    const input = JSON.stringify(arrangement.normals);
    const peer = await timed(() =>
      spawnSync('topcom-points2cocircuits', { input, encoding: 'utf8', maxBuffer: 2 ** 28 }),
    );
    const vertices = times(dimension - 1, (k) => k).reduce((product, k) => (product * (hyperplanes - k)) / (k + 1), 1);
    if (!peer.result.error) check('TOPCOM', peer.result.stdout.match(/\[\{/g)?.length, vertices);
    rows.push({
      input: name,
      'topes chambers/s': chambers / own.seconds,
      'TOPCOM chambers/s': peer.result.error ? 'not installed' : chambers / peer.seconds,
    });
  }
  report('Peers: enumeration', rows);
}

export async function peers(report: Report): Promise<void> {
  await solvers(report);
  await enumerators(report);
}
