// What the answer to each named question means, in the words of the file that asked it.
import type { ProblemFile } from '../formats/problem-file.js';
import type { Fitter } from '../objectives/statistics/fit.js';
import type { ClassifyProblem, SolveResult, StatisticObjective } from '../types.js';
import { short } from './numbers.js';

export type Line = [label: string, text: string];

const SHOWN_RUNS = 60;

/** Rising numbers as runs, such as `0-3 7`. */
function runsOf(items: readonly number[]): string[] {
  const runs: string[] = [];
  for (let start = 0, end = 1; start < items.length; start = end++) {
    while (items[end] === items[end - 1] + 1) end++;
    runs.push(end - start > 2 ? `${items[start]}-${items[end - 1]}` : items.slice(start, end).join(' '));
  }
  return runs;
}

const abridged = (parts: string[]): string =>
  parts.slice(0, SHOWN_RUNS).join(' ') + (parts.length > SHOWN_RUNS ? ' ... (--json lists all)' : '') || 'none';

export function itemsOf({ selected = [], labels }: Pick<SolveResult, 'selected' | 'labels'>): string {
  return abridged(
    labels?.map((label) => (typeof label === 'string' && /^\S+$/.test(label) ? label : JSON.stringify(label))) ??
      runsOf(selected),
  );
}

/** Only a table's own reader sets these. */
function namesIn({ problem, numbers }: ProblemFile): { columns?: string[]; classes?: string[] } {
  return numbers ? (problem.meta as object) : {};
}

const rowsLine = (label: string, rows: number[], of: number): Line => [
  label,
  `${rows.length} of ${of} rows, counted from 0: ${itemsOf({ selected: rows })}`,
];

function fitLines(file: ProblemFile, { selected, leftOut = [] }: SolveResult, fitter: Fitter): Line[] {
  const { type, a } = file.problem as StatisticObjective | (Omit<StatisticObjective, 'type'> & { type: 'fragility' });
  const { columns: [across, up] = ['a', 'b'] } = namesIn(file);
  const summary = (items?: number[]): string => {
    const { value, line } = fitter.fit(type === 'fragility' ? 'covariance' : type, items);
    const equation = line
      ? `${up} = ${short(line.intercept)} ${line.slope < 0 ? '-' : '+'} ${short(Math.abs(line.slope))} * ${across}`
      : `${across} is constant`;
    return type === 'fragility' ? equation : `${type} ${value === undefined ? 'undefined' : short(value)}, ${equation}`;
  };
  const chosen = new Set(selected);
  const items = Array.from(a, (_, item) => item).filter((item) => chosen.has(file.numbers?.[item] ?? item));
  return [['all rows', summary()], ['subset', summary(items)], rowsLine('left out', leftOut, a.length)];
}

function classifierLines(file: ProblemFile, { selected = [], witness = [] }: SolveResult): Line[] {
  const { classes } = file.problem as ClassifyProblem;
  const { columns, classes: names = ['class 0', 'class 1'] } = namesIn(file);
  const terms = witness.flatMap((weight, j) => {
    const variable = j + 1 < witness.length ? ` * ${columns?.[j] ?? `p${j}`}` : '';
    return weight === '0' ? [] : `${weight[0] === '-' ? '-' : '+'} ${weight.replace('-', '')}${variable}`;
  });
  const wrong = new Set(selected);
  const errors = [1, 0].map((own) => {
    const rows = Array.from(classes, (_, item) => item).filter((item) => Number(classes[item]) === own);
    return `${rows.filter((item) => wrong.has(file.numbers?.[item] ?? item)).length} of ${rows.length} with ${names[own]}`;
  });
  return [
    ['rule', `${names[1]} when ${terms.join(' ').replace(/^\+ /, '').replace(/^- /, '-')} > 0`],
    ['errors', errors.join(', ')],
    rowsLine('wrong', selected, classes.length),
  ];
}

/** The lines for a result that has a selection. */
export function questionLines(result: SolveResult, file?: ProblemFile, fitter?: Fitter): Line[] {
  const { selected = [], witness, clusters = [], depths, features } = result;
  const type = file?.problem.type;
  if (type === 'classify') return classifierLines(file!, result);
  if (type === 'fragility') return fitLines(file!, result, fitter!);
  const lines: Line[] = [['selected', `${selected.length}: ${itemsOf(result)}`]];
  if (fitter) lines.push(...fitLines(file!, result, fitter));
  if (witness) lines.push([type === 'depth' ? 'direction' : 'point', witness.join(' ')]);
  if (depths) lines.push(['depths', abridged(depths.map((depth) => `${depth ?? '?'}`))]);
  if (features) lines.push(['features', features.map(short).join(' ')]);
  const { columns } = file ? namesIn(file) : {};
  clusters.forEach(({ size, centre }, c) => {
    const coordinates = centre.map((value, j) => (columns ? `${columns[j]} ` : '') + short(value));
    lines.push([c === 0 ? 'cluster' : 'the rest', `${size} rows around ${coordinates.join(', ')}`]);
  });
  return lines;
}
