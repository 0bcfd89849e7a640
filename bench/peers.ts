import { spawnSync } from 'node:child_process';
import { countChambers, solve } from 'topes';
import { check, checkSolution, fastest, saved, timed, type Report, type Row } from './harness.js';
import { generic, quadratic, times, type Quadratic } from './instances.js';

const LIMIT_SECONDS = 10;

/** A peer's proved optimum, or why there is none. */
type Answer = number | 'not installed' | `over ${number}`;

/** Glover's linearisation, on the factors: z = x · y for each item and factor, with y's exact range as its bounds. */
function linearProgram({ factors, weights, linear }: Quadratic): string {
  const term = (coefficient: number, name: string): string =>
    `${coefficient < 0 ? '-' : '+'} ${Math.abs(coefficient)} ${name}`;
  const objective = linear!.map((gain, i) =>
    term(
      factors.reduce((sum, factor, j) => sum + weights[j] * factor[i] ** 2, gain),
      `x${i}`,
    ),
  );
  const [rows, bounds]: string[][] = [[], []];
  factors.forEach((factor, j) => {
    rows.push(`${factor.map((entry, i) => term(entry, `x${i}`)).join(' ')} - y${j} = 0`);
    bounds.push(`y${j} free`);
    factor.forEach((entry, i) => {
      // The sum of the other items, since x² = x has gone into the linear term.
      const [low, high] = [Math.min, Math.max].map((side) =>
        factor.reduce((sum, other, l) => sum + (l === i ? 0 : side(0, other)), 0),
      );
      const [z, x, y] = [`z${j}_${i}`, `x${i}`, `y${j}`];
      objective.push(term(weights[j] * entry, z));
      bounds.push(`${z} free`);
      if (weights[j] * entry > 0)
        rows.push(`${z} ${term(-high, x)} <= 0`, `${z} - ${y} ${term(entry - low, x)} <= ${-low}`);
      else rows.push(`${z} ${term(-low, x)} >= 0`, `${z} - ${y} ${term(entry - high, x)} >= ${-high}`);
    });
  });
  return [
    'Maximize',
    ...objective,
    'Subject To',
    ...rows,
    'Bounds',
    ...bounds,
    'Binary',
    ...linear!.map((_, i) => `x${i}`),
    'End',
  ].join('\n');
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
function toulbar2({ factors, weights, linear }: Quadratic): Answer {
  const entry = (i: number, j: number): number =>
    factors.reduce((sum, factor, f) => sum + weights[f] * factor[i] * factor[j], i === j ? linear![i] : 0);
  const lines = linear!.flatMap((_, j) => times(j + 1, (i) => `${i + 1} ${j + 1} ${entry(i, j)}`));
  const path = saved([`${linear!.length} ${-lines.length}`, ...lines, ''].join('\n'), 'peer.qpbo');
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
  for (const size of [20, 40, 80, 160, 320]) {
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
