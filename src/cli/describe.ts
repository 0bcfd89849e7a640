// Writes the result of a solve in a few lines for people.
import { Rational } from '../exact/rational.js';
import { itemsOf, selectionLines } from '../objectives/description.js';
import { typeNamed } from '../objectives/index.js';
import type { Fitter } from '../objectives/statistics/fit.js';
import type { ProblemFile, Solution, SolveResult } from '../types.js';
import { spellNumber } from './numbers.js';
import { printable } from './terminal.js';

const STATUS_NOTES = {
  optimal: 'proved',
  bounded: 'the best found, not proved',
  infeasible: 'no selection meets the constraints',
  unknown: 'stopped before a feasible selection was found',
};

function valueOf({ value, exact = '' }: Partial<Solution>, isSquared: boolean): string {
  if (isSquared) return `${value}`;
  if (exact.length > 60) return spellNumber(value!, exact);
  return exact.includes('/') ? `${value} (exactly ${exact})` : exact;
}

/** A bound is rounded away from the value. With no value to show which way that is, it is not rounded. */
function boundOf({ bound, exactBound, exact }: SolveResult, isSquared: boolean): string {
  if (isSquared || exactBound === undefined) return `${bound}`;
  if (exact === undefined) return Math.abs(bound!) === Number.MAX_VALUE ? exactBound : `${bound}`;
  const isAbove = Rational.parse(exactBound).compare(Rational.parse(exact)) > 0;
  return spellNumber(bound!, exactBound, isAbove ? 'ceil' : 'floor');
}

function listLines(title: string, entries: string[] | undefined, cut: boolean | undefined): [string, string][] {
  if (!entries) return [];
  const note = cut ? ', and the list was cut short by --limit or an early stop' : '';
  return [[title, `${entries.length}${note}`], ...entries.map((entry): [string, string] => ['', entry])];
}

export function describeResult(result: SolveResult, file?: ProblemFile, fitter?: Fitter): string {
  const { status, selected, bound, factorisation, shard, backend, adapter, method, stats } = result;
  const type = typeNamed(file?.problem.type);
  const isSquared = Boolean(type?.isSquared);
  const value = (solution: Partial<Solution>): string => valueOf(solution, isSquared);
  const proved = result.byK?.filter((entry) => entry.status === 'optimal').length;
  const headline = `${status} (${result.reason ?? STATUS_NOTES[status]})`;
  const sizes = `${proved} of ${result.byK?.length} sizes proved`;
  const lines: [string, string][] = [
    [
      'status',
      !result.byK
        ? headline
        : proved === result.byK.length
          ? `${headline}; ${sizes}`
          : `${sizes}; the best of any size is ${status}`,
    ],
  ];
  if (shard) lines.push(['shard', `${shard.index}/${shard.count}; topes merge joins the parts' --json results`]);
  if (selected) lines.push(['value', value(result)]);
  if (status !== 'optimal' && bound !== undefined) lines.push(['bound', boundOf(result, isSquared)]);
  if (selected) lines.push(...(type?.describe?.(result, file!, fitter) ?? selectionLines(result)));
  if (factorisation)
    lines.push([
      'matrix',
      `${factorisation.exact ? 'restated exactly' : 'approximated'} at rank ${factorisation.rank}`,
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
