// Reads the rows of a text, a workbook's sheet or an ARFF file as a grid: its layout, its columns of numbers, and the exact value of each cell.
import { InputError, listed, needsOption, quote } from '../../errors.js';
import { numberFault } from '../../input/numbers.js';
import type { Numeric } from '../../types.js';
import { brokenList, readBracketedRows } from './bracketed-rows.js';
import {
  ambiguity,
  decorationOf,
  findDecimalMark,
  isMissing,
  looksNumeric,
  numberIn,
  type DecimalMark,
  type PlacedCell,
} from '../cells.js';
import { commonest, isBlank, readDelimited, transposed, type Delimited } from './delimited.js';
import type { Grid } from '../grid.js';
import type { ReadTable } from './rewrite.js';
import { withoutSizeLine } from './size-line.js';
import { findSummaries, namedAsTotals } from './summary-rows.js';
import { filledWidth, findLayout, ROW_NAMES, SAMPLE_ROWS, type Layout, type LayoutOptions } from './table-layout.js';
import type { Notify } from '../text.js';

export interface TableOptions extends LayoutOptions {
  /** The file's name, whose ending helps to tell its format. */
  name?: string;
  delimiter?: string;
  decimal?: DecimalMark;
  /** The items are in columns, and not in rows. */
  transpose?: boolean;
}

/** A row of a table as it was read. Data rows have their number, from 0. */
export interface PreviewRow {
  role: 'header' | 'data' | 'left out';
  number?: number;
  cells: string[];
}

export class Table implements Grid {
  readonly names: string[];
  readonly numeric: number[];
  readonly rowCount: number;
  readonly hasHeader: boolean;
  private readonly file: Delimited;
  private readonly layout: Layout;
  private readonly data: number[];
  private readonly hasNumbers: boolean[];

  constructor(
    plain: Delimited,
    private readonly options: TableOptions,
    private readonly notify: Notify,
  ) {
    this.file = options.transpose ? transposed(plain, notify) : plain;
    this.layout = findLayout(this.file, options, notify);
    const { rows, placeOf } = this.file;
    const { names: header, data, passedOver, numbered } = this.layout;
    if (data.length === 0) throw new InputError('the table has no rows of numbers');
    if (passedOver.length > 0)
      notify(
        `passed over, above the data: ${listed(
          passedOver.map((r) => `${placeOf(r)} (${quote(rows[r].join(' ').trim())})`),
          3,
        )}`,
      );
    this.reportEmptyRows();

    const sample = data.slice(0, SAMPLE_ROWS).map((r) => rows[r]);
    const usual = commonest(sample.map((row) => row.length));
    const widest = data.reduce((most, r) => Math.max(most, Math.min(usual, filledWidth(rows[r]))), 0);
    const width = Math.max(widest, filledWidth(header ?? []));
    this.hasHeader = header !== undefined;
    const taken = new Set(header);
    // In pandas' default file, "0" names the column after the index, so the index takes the name that pandas gives it.
    const nameOfUnnamed = (c: number): string => (taken.has(`${c}`) ? `Unnamed: ${c}` : `${c}`);
    this.names = Array.from({ length: width }, (_, c) => header?.[c] || nameOfUnnamed(c));
    const isNumeric = (c: number): boolean => {
      const present = sample.map((row) => row[c] ?? '').filter((cell) => !isMissing(cell));
      return present.length > 0
        ? 2 * present.filter(looksNumeric).length >= present.length
        : Boolean(header?.[c]) || data.some((r) => rows[r][c]);
    };
    const isIndex = numbered && sample.every((row, r) => Number(row[0]) === Number(sample[0][0]) + r);
    const hasRowNames = header !== undefined && width > 1 && (ROW_NAMES.test(header[0]) || isIndex);
    this.hasNumbers = this.file.declaredNumeric ?? this.names.map((_, c) => isNumeric(c));
    this.numeric = [...this.names.keys()].filter((c) => !(c === 0 && hasRowNames) && this.hasNumbers[c]);

    this.data = data;
    if (!this.file.declaredNumeric) this.data = this.withoutSummaries(width);
    this.rowCount = this.data.length;
    const ragged = this.data.find((r) => rows[r].length < width || filledWidth(rows[r]) > width);
    if (ragged !== undefined)
      throw new InputError(
        `${placeOf(ragged)}: the table has ${width} columns, but this row has ${rows[ragged].length}`,
      );
  }

  static ofText(text: string, options: TableOptions, notify: Notify): Table {
    const whole =
      readBracketedRows(text, options.delimiter !== undefined, notify) ?? readDelimited(text, options.delimiter);
    if (!options.columns) refuseBrokenLists(whole);
    const plain = withoutSizeLine(whole, options, notify);
    // If there was a size line, --header referred to that, and must not also make the next row a header.
    return new Table(plain, plain === whole ? options : { ...options, header: undefined }, notify);
  }

  /** The decimal mark that the first rows show, for numbers that are added to the table. */
  get decimal(): DecimalMark {
    const mark = this.givenMark ?? findDecimalMark(this.marked(this.numeric, this.data.slice(0, SAMPLE_ROWS)));
    return mark === ',' ? ',' : '.';
  }

  get asRead(): ReadTable {
    const { file, names, data, layout, decimal, options } = this;
    return { file, names, data, headerRow: layout.headerRow, decimal, isTransposed: Boolean(options.transpose) };
  }

  holdsText(column: number): boolean {
    return !this.hasNumbers[column];
  }

  placeOf(row: number, column: number): string {
    return this.file.placeOf(this.data[row], column);
  }

  read(columns: readonly number[], allowMissing: boolean): (Numeric | undefined)[][] {
    const { rows, placeOf, doubtful } = this.file;
    const mark = this.givenMark ?? this.decimalMark(columns);
    if (mark === ',') this.notify('numbers were read with a decimal comma');
    return columns.map((c) => {
      const fail = (r: number, fault: string): InputError =>
        new InputError(
          `${placeOf(r, c)}: in column ${quote(this.names[c])}, ${rows[r][c] ? quote(rows[r][c]) : 'the value'} ${fault}`,
        );
      const examples = new Map<string, string>();
      let currency: string | undefined;
      const values = this.data.map((r) => {
        const cell = rows[r][c];
        if (doubtful?.has(cell)) throw ambiguity({ cell, place: () => placeOf(r, c) });
        const value = numberIn(cell, mark);
        if (value === undefined && allowMissing && isMissing(cell)) return undefined;
        const fault = value === undefined ? whyNoNumber(cell, mark) : rangeFault(value);
        if (fault) throw fail(r, fault);
        const decoration =
          value === cell || (typeof value === 'number' && cell === `${value}`) ? undefined : decorationOf(cell);
        if (!decoration) return value;
        currency ??= decoration.currency;
        if (decoration.currency && decoration.currency !== currency)
          throw fail(r, `is not in ${currency}, as cells above it are`);
        const kind = `${decoration.exponent} ${decoration.bracketed}`;
        if (!examples.has(kind)) examples.set(kind, `${quote(cell)} is ${Number(value)}`);
        return value;
      });
      if (examples.size > 0)
        this.notify(`in column ${quote(this.names[c])}, ${[...examples.values()].join(', ')}, and so on`);
      return values;
    });
  }

  text(column: number, most = Infinity): (string | undefined)[] {
    // As a class, these words are values like any other.
    const isAbsent = (cell: string): boolean => isMissing(cell) && !/^(none|nil|-)$/i.test(cell);
    const { rows } = this.file;
    return this.data.slice(0, most).map((r) => (isAbsent(rows[r][column]) ? undefined : rows[r][column]));
  }

  /** The rows down to the first few of data, and any left out further down. */
  preview(dataRows: number): PreviewRow[] {
    const { headerRow, passedOver, data } = this.layout;
    const kept = new Map(this.data.map((r, number) => [r, number]));
    const shown = [
      ...passedOver,
      ...(headerRow === undefined ? [] : [headerRow]),
      ...this.data.slice(0, dataRows),
      ...data.filter((r) => !kept.has(r)),
    ];
    return shown
      .sort((a, b) => a - b)
      .map((r) => ({
        role: r === headerRow ? 'header' : kept.has(r) ? 'data' : 'left out',
        number: kept.get(r),
        cells: this.file.rows[r],
      }));
  }

  private get givenMark(): DecimalMark | undefined {
    return this.file.decimal ?? this.options.decimal;
  }

  /** Other programs count a row of empty cells, so from there on their row numbers differ from ours. */
  private reportEmptyRows(): void {
    const { rows, placeOf } = this.file;
    const { headerRow = -1, passedOver, data } = this.layout;
    const empty: number[] = [];
    for (let r = Math.max(headerRow, passedOver.at(-1) ?? -1) + 1; r < data.at(-1)!; r++)
      if (rows[r].length > 1 && isBlank(rows[r])) empty.push(r);
    if (empty.length === 0) return;
    const places = listed(empty.slice(0, 9).map((r) => placeOf(r)));
    this.notify(`left out ${places}, where every cell is empty; the numbers of the data rows do not count such a row`);
  }

  private withoutSummaries(width: number): number[] {
    const { rows, placeOf } = this.file;
    const { data, numeric } = this;
    // In a table split at blanks, a label of several words, or none, moves a row's numbers out of their columns.
    for (const r of this.file.delimiter === ' ' ? data.slice(-3) : []) {
      const surplus = rows[r].length - width;
      if (surplus > 0 && !rows[r].slice(0, surplus + 1).some(looksNumeric))
        rows[r] = [rows[r].slice(0, surplus + 1).join(' '), ...rows[r].slice(surplus + 1)];
    }
    const subject = (row: number): string => `${placeOf(row)} (${quote(rows[row].join(' ').trim())})`;
    const computed = this.file.summaries;
    for (const row of computed?.size ? data.filter((r) => computed.has(r)) : [])
      this.notify(`left out ${subject(row)}, whose formulas sum up other rows`);
    const typed = computed?.size ? data.filter((r) => !computed.has(r)) : data;
    if (typed.length === 0) throw new InputError('the table has no rows of numbers');

    const summaries = findSummaries(rows, typed, numeric, this.decimal);
    for (const { row, kind, verdict } of summaries) {
      if (verdict === 'partly')
        throw new InputError(
          `${subject(row)} holds the ${kind} of only some columns, so it could be a summary or an item; delete it or rename it`,
        );
      if (verdict === 'sure') this.notify(`left out ${subject(row)}, which holds the ${kind} of the other rows`);
      else
        this.notify(
          `${subject(row)} holds the ${kind} of the other rows, but was kept as an item; delete it if it is a total`,
        );
    }
    const items =
      summaries.length === 0
        ? typed
        : typed.filter((r) => !summaries.some(({ row, verdict }) => row === r && verdict === 'sure'));
    const wordColumns = [...this.names.keys()].filter((c) => !this.hasNumbers[c]);
    const totals = namedAsTotals(rows, items, wordColumns).map(subject);
    if (totals.length > 0)
      this.notify(`kept as items, though named as totals: ${listed(totals, 3)}; delete them if they sum up other rows`);
    return items;
  }

  /** The cells that have a point or a comma in them. */
  private *marked(columns: readonly number[], data = this.data): Generator<PlacedCell> {
    const { rows, placeOf } = this.file;
    for (const r of data)
      for (const c of columns)
        if (/[.,]/.test(rows[r][c] ?? '')) yield { cell: rows[r][c], place: () => placeOf(r, c) };
  }

  /**
   * The mark that these columns show, or else that other columns show. A point is assumed only if nothing hints at a
   * comma.
   */
  private decimalMark(columns: readonly number[]): DecimalMark {
    const own = findDecimalMark(this.marked(columns)) ?? '.';
    if (typeof own === 'string') return own;
    const elsewhere = findDecimalMark(this.marked(this.numeric));
    if (typeof elsewhere === 'string') return elsewhere;
    if (own.cell.includes(',') || this.file.delimiter === ';' || own.cell.endsWith('€')) throw ambiguity(own);
    return '.';
  }
}

/** The ends of a list such as (1, 2, 3) would pass for text, and only its middle would be read. */
function refuseBrokenLists({ rows, placeOf }: Delimited): void {
  const sample = [...rows.slice(0, SAMPLE_ROWS).keys()].filter((r) => !isBlank(rows[r]));
  const broken = sample.filter((r) => brokenList(rows[r]));
  if (2 * broken.length <= sample.length) return;
  throw needsOption(
    'columns',
    `${placeOf(broken[0])}: the list ${quote(brokenList(rows[broken[0]])!.join(' '))} is not alone on its line, or other text follows the rows`,
    'remove the brackets or that text, or choose other columns with --columns',
  );
}

function whyNoNumber(cell: string, mark: DecimalMark): string {
  if (isMissing(cell)) return 'is a missing value, and this table needs a number in every cell';
  return looksNumeric(cell) ? `does not have the decimal mark "${mark}" that other cells have` : 'is not a number';
}

/** Only a long number, an exponent or a fraction can be out of range, and checking costs as much as reading. */
function rangeFault(value: Numeric): string | undefined {
  return typeof value === 'string' && (value.length > 100 || /[eE][+-]?\d{4}|\//.test(value))
    ? numberFault(value)
    : undefined;
}
