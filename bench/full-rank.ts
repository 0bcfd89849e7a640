// Times QUBO models of full rank as whole processes, and sets SCIP beside them.
import { spawnSync } from 'node:child_process';
import table from './full-rank.tsv?raw';
import { check, checkSolution, command, CPU, GPUS, saved, timed, type Report, type Row } from './harness.js';
import { qubo, type Qubo, type QuboKind } from './qubos.js';

const PEER_SECONDS = 30;
/** These have no independent answer. They show where the proofs end, and get this long. */
const LARGER: [QuboKind, number][] = [
  ['cut', 100],
  ['cut', 120],
  ['dense', 150],
  ['dense', 170],
  ['sparse', 180],
  ['sparse', 250],
  ['independent', 90],
  ['knapsack', 200],
  ['tour', 144],
];
const LIMIT_SECONDS = 60;

function asLp({ q }: Qubo): string {
  const signed = (weight: number, term: string): string[] =>
    weight === 0 ? [] : [` ${weight < 0 ? '-' : '+'} ${Math.abs(weight)} ${term}`];
  const linear = q.flatMap((row, i) => signed(row[i], `x${i}`));
  const pairs = q.flatMap((row, i) =>
    row.flatMap((entry, j) => (j > i ? signed(2 * (entry + q[j][i]), `x${i} * x${j}`) : [])),
  );
  const names = q.map((_, i) => ` x${i}`);
  return [
    'Minimize',
    ' obj:',
    ...linear,
    ' + [',
    ...pairs,
    ' ] / 2',
    'Subject To',
    'Binaries',
    ...names,
    'End',
    '',
  ].join('\n');
}

/** SCIP's seconds, or why there are none. It runs on one thread with its default settings. */
async function scip(path: string, exact: string | undefined): Promise<number | string> {
  const commands = [`set limits time ${PEER_SECONDS}`, `read ${path}`, 'optimize', 'quit'];
  const { seconds, result } = await timed(() => spawnSync('scip', ['-c', commands.join(' ')], { encoding: 'utf8' }));
  if (result.error) return 'not installed';
  if (!result.stdout.includes('[optimal solution found]')) return `over ${PEER_SECONDS}`;
  if (exact) check('SCIP', Math.round(Number(/^Primal Bound\s*: (\S+)/m.exec(result.stdout)![1])), exact);
  return seconds;
}

export async function fullRank(report: Report): Promise<void> {
  const [, ...lines] = table.trim().split('\n');
  const known = lines.map((line) => line.split('\t') as [QuboKind, string, string]);
  const rows: Row[] = [];
  for (const [kind, size, value] of [...known, ...LARGER]) {
    const problem = qubo(kind, Number(size));
    const path = saved(asLp(problem), 'model.lp');
    const row: Row = { model: `${kind} ${size}` };
    let exact: string | undefined;
    for (const hardware of [CPU, ...GPUS.filter(({ software }) => value || !software)]) {
      const { seconds, json } = await command(
        ['solve', saved(problem), '--json', '--time-limit', `${LIMIT_SECONDS}`],
        hardware,
      );
      const isProved = value !== undefined || json.status === 'optimal';
      if (isProved) checkSolution(`${kind} ${size}`, problem, json, value);
      if (isProved) exact = json.exact;
      row[`${hardware.name} s`] = isProved ? seconds : `gap ${(100 * (json.bound! / json.value! - 1)).toFixed(1)}%`;
    }
    rows.push({ ...row, 'SCIP s': await scip(path, exact) });
  }
  report('Matrices of full rank', rows);
}
