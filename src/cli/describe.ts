import type { ProblemFile } from '../formats/qubo.js';
import { STATISTICS } from '../input/problem.js';
import { fit } from '../objectives/statistics/fit.js';
import type { Solution, SolveResult, StatisticObjective } from '../types.js';
import { printable } from './terminal.js';

const SHOWN_RUNS = 60;
const STATUS_NOTES = {
  optimal: 'proved',
  bounded: 'the best found, not proved',
  infeasible: 'no selection meets the constraints',
  unknown: 'stopped before a feasible selection was found',
};

const short = (value: number): string => `${Number(value.toPrecision(10))}`;

/** Rising numbers as runs, such as `0-3 7`. */
function runsOf(items: readonly number[]): string[] {
  const runs: string[] = [];
  for (let start = 0, end = 1; start < items.length; start = end++) {
    while (items[end] === items[end - 1] + 1) end++;
    runs.push(end - start > 2 ? `${items[start]}-${items[end - 1]}` : items.slice(start, end).join(' '));
  }
  return runs;
}

function itemsOf({ selected = [], labels }: Pick<SolveResult, 'selected' | 'labels'>): string {
  const parts =
    labels?.map((label) => (typeof label === 'string' && /^\S+$/.test(label) ? label : JSON.stringify(label))) ??
    runsOf(selected);
  return parts.slice(0, SHOWN_RUNS).join(' ') + (parts.length > SHOWN_RUNS ? ' ... (--json lists all)' : '') || 'none';
}

function valueOf({ value, exact = '' }: Partial<Solution>, rooted: boolean): string {
  if (rooted || exact.length > 60) return `${value}`;
  return exact.includes('/') ? `${value} (exactly ${exact})` : exact;
}

function statisticLines({ problem, numbers }: ProblemFile, selected: number[]): [string, string][] {
  const statistic = problem as StatisticObjective;
  const rows = numbers ?? Array.from(statistic.a, (_, row) => row);
  const chosen = new Set(selected);
  const { columns: [a, b] = ['a', 'b'] } = (numbers ? problem.meta : {}) as { columns?: string[] };
  const summary = (items?: number[]): string => {
    const { value, line } = fit(statistic, items);
    const equation = line
      ? `${b} = ${short(line.intercept)} ${line.slope < 0 ? '-' : '+'} ${short(Math.abs(line.slope))} * ${a}`
      : `${a} is constant`;
    return `${statistic.type} ${value === undefined ? 'undefined' : short(value)}, ${equation}`;
  };
  const left = rows.filter((row) => !chosen.has(row));
  return [
    ['all rows', summary()],
    ['subset', summary([...rows.keys()].filter((item) => chosen.has(rows[item])))],
    ['left out', `${left.length} of ${rows.length} rows, counted from 0: ${itemsOf({ selected: left })}`],
  ];
}

function listLines(title: string, entries: string[] | undefined, cut: boolean | undefined): [string, string][] {
  if (!entries) return [];
  const note = cut ? ', and the list was cut short by --limit or an early stop' : '';
  return [[title, `${entries.length}${note}`], ...entries.map((entry): [string, string] => ['', entry])];
}

/** A result in a few lines for people. */
export function describeResult(result: SolveResult, file?: ProblemFile): string {
  const { status, selected, bound, factorisation, shard, backend, adapter, method, stats } = result;
  const type = file?.problem.type;
  const value = (solution: Partial<Solution>): string => valueOf(solution, type === 'correlation');
  const lines: [string, string][] = [['status', `${status} (${STATUS_NOTES[status]})`]];
  if (shard) lines.push(['shard', `${shard.index}/${shard.count}; topes merge joins the parts' --json results`]);
  if (selected) lines.push(['value', value(result)]);
  if (status !== 'optimal' && bound !== undefined) lines.push(['bound', `${bound}`]);
  if (selected) lines.push(['selected', `${selected.length}: ${itemsOf(result)}`]);
  if (selected && STATISTICS.some((statistic) => statistic === type)) lines.push(...statisticLines(file!, selected));
  if (factorisation)
    lines.push([
      'matrix',
      `${factorisation.exact ? 'exactly of' : 'approximated at'} rank ${factorisation.rank}, apart from its diagonal`,
    ]);
  const labelled = (items: number[]): string =>
    itemsOf({ selected: items, labels: file?.labels && items.map((item) => file.labels![item]) });
  const sized = result.byK?.map(
    (entry) =>
      `k = ${entry.k}: ${entry.selected ? `${value(entry)} at ${itemsOf(entry)}` : ''}${entry.status === 'optimal' ? '' : ` (${entry.status})`}`,
  );
  lines.push(
    ...listLines('optima', result.optima?.map(labelled), result.optimaTruncated),
    ...listLines(
      'local',
      result.localOptima?.map((point) => `${value(point)} at ${itemsOf(point)}`),
      result.localOptimaTruncated,
    ),
    ...listLines('sizes', sized, false),
    [
      'backend',
      [adapter ? `${backend} (${adapter})` : backend, method, `${stats.seconds?.toFixed(2)} s`]
        .filter(Boolean)
        .join(', '),
    ],
  );
  return lines.map(([label, text]) => `${label.padEnd(10)}${printable(text).replaceAll('\n', ' ')}\n`).join('');
}
