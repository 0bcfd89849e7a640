// Times fits with several predictors, and sets R's ltsReg beside them.
import { spawnSync } from 'node:child_process';
import { fit, solve, type Problem } from 'topes';
import { seededRandom } from '../src/exact/random.js';
import { checkSolution, command, CPU, GPUS, saved, type Report, type Row } from './harness.js';
import { times } from './instances.js';

type Trimmed = { type: 'lts' | 'r2'; a: number[][]; b: number[]; k: number };
type Outliers = 'none' | 'in y' | 'in x';

/** How often ltsReg is run on each table, each time with another seed. */
const RUNS = 10;

function bell(seed: number): () => number {
  const random = seededRandom(seed);
  return () => times(4, () => Math.round(1732 * (random() - 0.5))).reduce((sum, part) => sum + part);
}

/** A fifth of the rows are outliers. With no `k`, it keeps as many as ltsReg does. */
function trimmed(rows: number, predictors: number, outliers: Outliers, k = (rows + predictors + 2) >> 1): Trimmed {
  const draw = bell(rows + predictors);
  const clean = times(rows, () => times(predictors, draw));
  const isOdd = (i: number, kind: Outliers): boolean => outliers === kind && i % 5 === 0;
  const a = clean.map((row, i) => row.map((x, j) => (j === 0 && isOdd(i, 'in x') ? x + 10_000 : x)));
  const b = clean.map((row, i) => row.reduce((sum, x) => sum + x, draw() + (isOdd(i, 'in y') ? 10_000 : 0)));
  return { type: 'lts', a, b, k };
}

/** Every second row is treated, which adds `effect` standard deviations of the noise. */
function trial(rows: number, width: number, effect: number): Problem {
  const draw = bell(rows + width);
  const controls = times(rows, () => times(width, draw));
  const b = controls.map((row, i) => row.reduce((sum, x) => sum + x, draw() + 1000 * effect * (i % 2)));
  return { type: 'fragility', a: times(rows, (i) => i % 2), b, controls };
}

/** The sums of squares of ltsReg's subsets, and its seconds for one run. Undefined if it is not installed. */
function ltsReg(problem: Trimmed): { values: number[]; seconds: number } | undefined {
  const table = saved(problem.a.map((row, i) => [...row, problem.b[i]].join()).join('\n') + '\n', 'table.csv');
  const script = `library(robustbase); d <- as.matrix(read.csv(commandArgs(TRUE)[1], header = FALSE)); p <- ncol(d)
    for (seed in 1:${RUNS}) { set.seed(seed); s <- system.time(f <- ltsReg(d[, -p], d[, p], mcd = FALSE))[3]; cat(s, f$best - 1, "\\n") }`;
  const { status, stdout } = spawnSync('Rscript', ['-e', script, table], { encoding: 'utf8' });
  if (status !== 0) return undefined;
  const runs = stdout
    .trim()
    .split('\n')
    .map((line) => line.trim().split(' ').map(Number));
  if (runs[0].length !== problem.k + 1) throw new Error('ltsReg kept another number of rows');
  return {
    values: runs.map((run) => fit(problem, run.slice(1)).value!),
    seconds: Math.min(...runs.map(([seconds]) => seconds)),
  };
}

async function processes(): Promise<Row[]> {
  const jobs: [string, Problem, onSoftware: boolean][] = [
    ['lts, half of 1,000 × 3, outliers in y', trimmed(1000, 3, 'in y'), true],
    ['lts, half of 10,000 × 3, outliers in x', trimmed(10_000, 3, 'in x'), true],
    ['lts, half of 100,000 × 3, outliers in x', trimmed(100_000, 3, 'in x'), false],
    ['lts, half of 1,000 × 5', trimmed(1000, 5, 'none'), true],
    ['lts, 180 of 200 × 10', trimmed(200, 10, 'none', 180), true],
    ['r2, 750 of 1,000 × 4', { ...trimmed(1000, 4, 'in y', 750), type: 'r2' }, true],
    ['fragility, 20,000 rows and 4 controls', trial(20_000, 4, 0.05), true],
    ['fragility, 500 rows and 9 controls', trial(500, 9, 0.3), true],
  ];
  const rows: Row[] = [];
  for (const [job, problem, onSoftware] of jobs) {
    const row: Row = { job };
    for (const hardware of [
      CPU,
      ...GPUS.filter(({ software, name }) => !software || (onSoftware && name === 'llvmpipe')),
    ]) {
      const { seconds, megabytes, json } = await command(['solve', saved(problem), '--json'], hardware);
      checkSolution(job, problem, json);
      row[`${hardware.name} s`] = seconds;
      row['peak MB'] ??= megabytes;
    }
    rows.push(row);
  }
  return rows;
}

async function besideLtsReg(): Promise<Row[]> {
  const tables: [number, number, Outliers][] = [
    [50, 3, 'in x'],
    [50, 6, 'in y'],
    [200, 3, 'none'],
    [200, 5, 'in x'],
    [1000, 3, 'in y'],
    [10_000, 3, 'in x'],
    [200, 15, 'in y'],
    [2000, 12, 'in x'],
    [1000, 30, 'none'],
  ];
  const rows: Row[] = [];
  for (const [size, predictors, outliers] of tables) {
    const problem = trimmed(size, predictors, outliers);
    const { status, value, stats } = await solve(problem, {
      timeLimit: predictors > 10 ? 1 : undefined,
      onWarning: () => {},
    });
    const peer = ltsReg(problem);
    rows.push({
      table: `${size} × ${predictors}, outliers: ${outliers}`,
      status,
      'topes s': stats.seconds,
      'ltsReg s': peer?.seconds ?? 'not installed',
      [`worse of ${RUNS}`]: peer?.values.filter((found) => found > value!).length,
      [`better of ${RUNS}`]: peer?.values.filter((found) => found < value!).length,
      'worst excess %': peer && 100 * (Math.max(...peer.values) / value! - 1),
    });
  }
  return rows;
}

export async function fits(report: Report): Promise<void> {
  report('Fits with several predictors, as whole processes', await processes());
  report("Least trimmed squares beside R's ltsReg", await besideLtsReg());
}
