// Times classification and depth as whole processes: on tables with ties, on tables without, and in the plane.
import { spawnSync } from 'node:child_process';
import type { ClassifyProblem, Problem } from 'topes';
import { check, command, CPU, fastest, GPUS, saved, timed, type Report, type Row } from './harness.js';
import { Draws, times } from './instances.js';
import known from './points.tsv?raw';

const sum = (values: number[]): number => values.reduce((a, b) => a + b);

/** Two overlapping classes, with no ties. The answers in points.tsv depend on the exact draws, here and in `survey`. */
function overlapping(size: number, dimension: number): ClassifyProblem {
  const draws = new Draws(1);
  const classes = times(size, (i) => i % 2);
  const entry = (own: number, j: number): number =>
    sum(times(12, () => draws.within(50_000))) + Math.round((own * 200_000) / (j + 1));
  return { type: 'classify', classes, points: classes.map((own) => times(dimension, (j) => entry(own, j))) };
}

/** Skewed whole numbers with this many levels in each column. The given share of the rows, those most at risk, are in class 1. */
function survey(size: number, levels: number[], share: number): ClassifyProblem {
  const draws = new Draws(1);
  const uniform = (): number => (draws.within(1e6) + 1e6) / (2e6 + 1);
  const answer = (count: number, j: number): number => Math.floor(count * uniform() ** (1 + (j % 3) / 2));
  const points = times(size, () => levels.map(answer));
  const risks = points.map((row) => sum([...times(3, uniform), ...row.map((entry, j) => entry / levels[j] / (j + 1))]));
  const threshold = risks.toSorted((a, b) => b - a)[Math.floor(share * size)];
  return { type: 'classify', points, classes: risks.map((risk) => Number(risk > threshold)) };
}

function problemOf([type, size, columns, share]: string[]): Problem {
  if (type === 'survey') return survey(Number(size), columns.split(',').map(Number), Number(share));
  const classes = overlapping(Number(size), Number(columns));
  return type === 'classify'
    ? classes
    : { type: 'depth', points: classes.points, at: times(Number(columns), (j) => (j % 2) * 70_000) };
}

async function knownAnswers(report: Report): Promise<void> {
  const rows: Row[] = [];
  for (const line of known.trim().split('\n').slice(1)) {
    const fields = line.split('\t');
    const [type, size, columns, , exact, target] = fields;
    const job = `${type} ${size} × ${columns}`;
    const args = ['solve', saved(problemOf(fields)), '--json'];
    const row: Row = { job, 'target s': Number(target) || undefined };
    for (const hardware of type === 'survey' ? [CPU, ...GPUS.slice(0, 1)] : [CPU]) {
      const { seconds, result } = await fastest(() => command(args, hardware));
      check(job, [result.json.status, result.json.exact], ['optimal', exact]);
      row[`${hardware.name} s`] = seconds;
    }
    rows.push(row);
  }
  report('Classification and depth as whole processes', rows);
}

/** Prints the seconds that the call took, and then each row's depth as a count. */
const DDALPHA = `x <- as.matrix(read.csv(commandArgs(TRUE), header = FALSE)); loadNamespace("ddalpha") -> package
  seconds <- system.time(depths <- ddalpha::depth.halfspace(x, x, exact = TRUE))[[3]]
  cat(seconds, round(depths * nrow(x)))`.replaceAll('\n', ';');

async function plane(report: Report): Promise<void> {
  const rows: Row[] = [];
  for (const size of [1000, 5000, 50_000]) {
    const draws = new Draws(5);
    const points = times(size, () => times(2, () => draws.normal()));
    const args = ['solve', saved({ type: 'depth', points }), '--json'];
    const { seconds, result } = await fastest(() => command(args, CPU));
    const row: Row = {
      job: `every depth of ${size} rows`,
      'topes s': seconds,
      'its call s': result.json.stats.seconds,
    };
    rows.push(row);
    if (size > 5000) continue;
    const table = saved(`${points.join('\n')}\n`, 'plane.csv');
    const peer = await timed(() => spawnSync('Rscript', ['-e', DDALPHA, table], { encoding: 'utf8' }));
    row['ddalpha s'] = peer.result.status === 0 ? peer.seconds : 'not installed';
    if (peer.result.status !== 0) continue;
    const [call, ...depths] = peer.result.stdout.trim().split(' ').map(Number);
    row["ddalpha's call s"] = call;
    // It works in floats with a tolerance, so it need not agree on every row.
    row['rows that differ'] = depths.filter((depth, i) => depth !== result.json.depths![i]).length;
  }
  report('Depth in the plane as whole processes', rows);
}

export async function points(report: Report): Promise<void> {
  await knownAnswers(report);
  await plane(report);
}
