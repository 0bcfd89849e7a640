// Finds rows at the head or foot of a table that only sum up the others, such as totals and means.
import { isMissing, type DecimalMark, numberIn } from '../cells.js';

export interface Summary {
  row: number;
  /** What its numbers are, such as "sums". */
  kind: string;
  /**
   * 'partly' if it is named as a summary but only half its numbers match; 'unnamed' if they match under an ordinary
   * name.
   */
  verdict: 'sure' | 'partly' | 'unnamed';
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]): number => sum(values) / values.length;
const sorted = (values: number[]): Float64Array => Float64Array.from(values).sort();
const variance = (values: number[], lost: number, centre = mean(values)): number =>
  sum(values.map((value) => (value - centre) ** 2)) / (values.length - lost);
const word = (words: string): RegExp => new RegExp(`(?<!\\p{L})(${words})(?!\\p{L})`, 'iu');

/** `of` gives the values that a row with such a label may show for a column. The first is the usual one. */
const KINDS: { kind: string; label: RegExp; of(values: number[]): number[] }[] = [
  {
    kind: 'sums',
    label: word(
      '(sub|grand)?tota(l|ls|le|les|al|lt|ux)|sum|sums|summe|summa|suma|somma|somme|soma|gesamt\\p{L}*|insgesamt|all|overall|razem|итого|всего|合計|合计|总计|Σ|∑',
    ),
    of: (values) => [sum(values), mean(values)],
  },
  {
    kind: 'means',
    label: word(
      'means?|averages?|avg|ave|mittel(wert)?|durchschnitt|moyenne|m[eé]dia|promedio|gemiddeld(e)?|среднее|平均|Ø',
    ),
    of: (values) => [mean(values)],
  },
  {
    kind: 'medians',
    label: word('median'),
    of: (values) => [mean([...sorted(values).slice((values.length - 1) >> 1, (values.length >> 1) + 1)])],
  },
  { kind: 'minima', label: word('min|minimum'), of: (values) => [sorted(values)[0]] },
  { kind: 'maxima', label: word('max|maximum'), of: (values) => [sorted(values).at(-1)!] },
  {
    kind: 'standard deviations',
    label: word('sd|std|stdev|st\\.? ?dev|deviation'),
    of: (values) => [0, 1].map((lost) => Math.sqrt(variance(values, lost))),
  },
  { kind: 'variances', label: word('var|variance'), of: (values) => [0, 1].map((lost) => variance(values, lost)) },
  { kind: 'counts', label: word('count'), of: (values) => [values.length] },
];
const MOST_SUMMARIES = KINDS.length;

/** Half a unit of the last digit that a number shows. */
function halfUnit(text: string): number {
  const [, places = '', exponent = '0'] = /(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text)!;
  return 0.5 * 10 ** (Number(exponent) - places.length);
}

const TOTAL = /^(sub-?|grand )?total\b|\btotal$|^(zwischen)?summe$/i;

/** The first few rows that are labelled as totals, wherever they are. Subtotals spoil the sums that would confirm them. */
export function namedAsTotals(rows: string[][], data: number[], wordColumns: number[]): number[] {
  return data.filter((r) => wordColumns.some((c) => TOTAL.test(rows[r][c] ?? ''))).slice(0, 4);
}

/** `all` are the indices of the data rows. Floats are enough: this decides what is a row, and the user is told. */
export function findSummaries(rows: string[][], all: number[], numeric: number[], mark: DecimalMark): Summary[] {
  // Footnotes may follow the summaries.
  const hasNumber = (r: number): boolean => numeric.some((c) => numberIn(rows[r][c] ?? '', mark) !== undefined);
  const data = all.slice(0, all.findLastIndex(hasNumber) + 1);
  const labelOf = (r: number): string =>
    rows[r].filter((cell) => !isMissing(cell) && numberIn(cell, mark) === undefined).join(' ');
  const kindOf = (r: number): (typeof KINDS)[number] | undefined => KINDS.find(({ label }) => label.test(labelOf(r)));

  /** The share of the row's numbers that are this kind of summary of the body, as far as its digits show. */
  const agreement = (r: number, { of }: (typeof KINDS)[number], body: number[], strictly = false): number => {
    const verdicts = numeric.flatMap((c) => {
      const shown = numberIn(rows[r][c] ?? '', mark);
      if (shown === undefined) return [];
      const cells = body.flatMap((b) => numberIn(rows[b][c] ?? '', mark) ?? []).map(String);
      // Cells with decimals may have been rounded after they were added up.
      const own = cells.reduce((most, cell) => Math.max(most, /\./.test(cell) ? halfUnit(cell) : 0), 0);
      const [total, ...others] = of(cells.map(Number));
      const near = (value: number, spread: number): boolean =>
        Math.abs(value - Number(shown)) <=
        (halfUnit(`${shown}`) + (strictly ? 0 : spread)) * 1.001 + 1e-9 * Math.abs(value);
      return [
        near(total, of === KINDS[0].of ? own * Math.sqrt(cells.length) : own) ||
          (!strictly && others.some((value) => near(value, own))),
      ];
    });
    return verdicts.length > 0 ? verdicts.filter(Boolean).length / verdicts.length : 0;
  };

  let start = data.length;
  while (start > 2 && data.length - start < MOST_SUMMARIES && kindOf(data[start - 1])) start--;
  // An item may have such a name too, and stand just above the true summaries.
  for (; start < data.length; start++) {
    const body = data.slice(0, start);
    const shares = data
      .slice(start)
      .map((row) => ({ row, kind: kindOf(row)!, share: agreement(row, kindOf(row)!, body) }));
    if (shares[0].share < 0.5) continue;
    return shares.map(({ row, kind, share }) => ({ row, kind: kind.kind, verdict: share > 0.5 ? 'sure' : 'partly' }));
  }
  // With no named summary at the foot, there may be sums or means in the first row, or unnamed sums in the last.
  if (data.length < 4) return [];
  const first = data[0];
  const last = data[data.length - 1];
  const top = kindOf(first);
  if (top && KINDS.indexOf(top) < 2 && agreement(first, top, data.slice(1)) === 1)
    return [{ row: first, kind: top.kind, verdict: 'sure' }];
  if (labelOf(first) === '' && labelOf(last) === '') return [];
  if (agreement(last, KINDS[0], data.slice(0, -1), true) < 1) return [];
  return [{ row: last, kind: 'sums', verdict: labelOf(last) === '' || labelOf(first) === '' ? 'sure' : 'unnamed' }];
}
