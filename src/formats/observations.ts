// Makes a problem of a table whose rows are observations: chooses its columns, codes their words, and skips its gaps.
import { InputError, listed, needsOption, quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { ColumnNames, ColumnUse, TableUse } from '../objectives/problem-type.js';
import type { Numeric, Problem, ProblemFile, TableTerms } from '../types.js';
import { categoriesOf, mergedNotice } from './categories.js';
import { looksNumeric } from './cells.js';
import { readClasses } from './classes.js';
import type { ColumnOptions, ColumnPicker } from './columns.js';
import { findColumn, type Grid } from './grid.js';
import type { Notify } from './text.js';
import { baselineOf, completeRows, indicatorName, readVariables, type Variable } from './variables.js';

export interface ObservationOptions extends ColumnOptions {
  /** For `classify`: `COLUMN=VALUE`, or a column of two values. */
  class?: string;
  /** For `depth`: the point. */
  at?: readonly Numeric[];
  /** For `lts` and `r2`: the column that the others predict. Without it, that is the last of `columns`. */
  response?: string;
  /** For `fragility`: the other columns of the fit. */
  controls?: readonly string[];
}

interface Column {
  name: string;
  numbers: Numeric[];
}

export class Observations {
  private readonly categories: NonNullable<TableTerms['categories']> = [];

  constructor(
    private readonly grid: Grid,
    private readonly picker: ColumnPicker,
    private readonly use: TableUse & ColumnUse,
    private readonly options: ObservationOptions,
    private readonly notify: Notify,
  ) {}

  /** A row with a missing cell is skipped, since the other observations mean the same without it. */
  read(): ProblemFile {
    const { grid, use, options, notify } = this;
    const labels = use.options?.includes('class') ? readClasses(grid, options.class, notify) : undefined;
    const controls = options.controls?.map((name) => findColumn(grid, name)) ?? [];
    const main = this.pickMain(controls, labels?.name);
    if (labels && main.includes(labels.column))
      throw needsOption(
        'columns',
        `${quote(labels.name)} is the class, so it cannot also predict it`,
        'leave it out of --columns',
      );
    const variables = readVariables(grid, [...main, ...controls], notify);
    const required = labels ? [...variables, { name: labels.name, numbers: labels.classes }] : variables;
    const { complete: numbers, skipped } = completeRows(required, grid.rowCount, notify);

    // The response, and both columns of a pair, must stay one column each.
    const hasResponse = use.isPair || Boolean(use.options?.includes('response'));
    const isSingle = (place: number): boolean => use.isPair || (hasResponse && place === main.length - 1);
    const coded = variables.map((variable, place) =>
      this.coded(variable, numbers, place < main.length && isSingle(place)),
    );
    const [own, others] = [coded.slice(0, main.length), coded.slice(main.length)].map((part) => part.flat());
    this.requireFew([...own, ...others]);
    this.requireOwnNames(variables);

    const meta: ColumnNames = { columns: own.map(({ name }) => name) };
    if (others.length > 0) meta.controls = others.map(({ name }) => name);
    if (labels) meta.classes = labels.meanings;
    const keys = use.keysFrom(
      own.map((column) => column.numbers),
      {
        classes: labels && numbers.map((row) => labels.classes[row]!),
        at: options.at,
        controls: meta.controls && others.map((column) => column.numbers),
      },
    );
    const problem = { type: options.type, ...keys, meta } as Problem;
    const table: TableTerms = { type: problem.type };
    if (hasResponse) table.response = meta.columns!.at(-1);
    if (labels) table.classes = labels.values;
    if (grid.hasHeader && variables.some(({ name }) => looksNumeric(name))) table.header = true;
    if (this.categories.length > 0) table.categories = this.categories;
    return { problem, numbers, skipped, columns: meta.columns!.slice(0, hasResponse ? -1 : undefined), table };
  }

  /** The columns of the question, but for any controls and class. */
  private pickMain(controls: number[], label?: string): number[] {
    const { picker, use } = this;
    if (use.options?.includes('response')) return this.pickFit();
    if (!use.isPair) return picker.pick({ most: LIMITS.dimension - 1, special: label, leastMeasured: 1 }).main;
    const { main } = picker.pickTwo({ taken: controls, leastMeasured: 2 });
    const twice = main.find((c) => controls.includes(c));
    if (twice !== undefined)
      throw needsOption(
        'controls',
        `${picker.named([twice])} is one of --columns, so it cannot also be a control`,
        'leave it out of --controls',
      );
    return main;
  }

  /** The predictors and then the response. */
  private pickFit(): number[] {
    const { picker } = this;
    const { type, response, columns } = this.options;
    if (response === undefined) {
      const { main } = picker.candidates({ leastMeasured: 2 });
      // Two rows are more likely to be two variables, for which the advice is to turn the table.
      if (!columns && this.grid.rowCount <= 2) picker.requireAtMost(2, main);
      if (!columns && main.length > 2)
        throw needsOption(
          'response',
          `${type} needs to know which column to predict`,
          `pass --response NAME, or name them with --columns A,B,… and the response last (from ${picker.named(main)})`,
        );
      picker.requireTwo(main);
      picker.requireAtMost(LIMITS.dimension, main);
      return main;
    }
    const { main, extra } = picker.pick({ most: LIMITS.dimension - 1, special: response, leastMeasured: 1 });
    const predictors = main.filter((c) => c !== extra);
    if (predictors.length === 0)
      throw new InputError(`${type} needs a column besides the response ${picker.named([extra!])}`);
    this.notify(`read as a fit of ${picker.named([extra!])} on ${picker.named(predictors)}`);
    return [...predictors, extra!];
  }

  /** The variable's numbers in these rows, or the indicators of the categories that occur in them. */
  private coded({ name, numbers, texts }: Variable, rows: number[], isSingle: boolean): Column[] {
    if (numbers) return [{ name, numbers: rows.map((row) => numbers[row]!) }];
    const cells = rows.map((row) => texts[row]!);
    const categories = categoriesOf(cells);
    const { values, placeOf } = categories;
    if (categories.hasMerged) this.notify(mergedNotice(quote(name)));
    if (isSingle && values.length > 2)
      throw new InputError(
        `${quote(name)} has ${values.length} categories, ${listed(values.map(quote))}, ` +
          `but ${this.options.type} needs numbers or two categories in this column`,
      );
    const baseline = this.use.needsEveryCategory || values.length === 1 ? -1 : baselineOf(categories, cells);
    const indicators = [...values.keys()]
      .filter((place) => place !== baseline)
      .map((place) => ({
        name: indicatorName(name, values[place]),
        numbers: cells.map((cell) => Number(placeOf(cell) === place)),
      }));
    const names = listed(indicators.map((indicator) => quote(indicator.name)));
    const against = baseline < 0 ? '' : `, against ${quote(values[baseline])}`;
    this.notify(`the categories of ${quote(name)} became ${names}, each 1 or 0${against}`);
    this.categories.push({ column: name, values });
    return indicators;
  }

  /** A stored answer knows its columns only by name, so none may be called as an indicator is. */
  private requireOwnNames(variables: Variable[]): void {
    const indicators = this.categories.flatMap(({ column, values }) => values.map((own) => indicatorName(column, own)));
    const clash = variables.find(({ name }) => indicators.includes(name));
    if (clash) throw new InputError(`${quote(clash.name)} names both a column and a category; rename the column`);
  }

  private requireFew(columns: Column[]): void {
    const most = LIMITS.dimension - (this.use.options?.includes('response') ? 0 : 1);
    if (this.categories.length > 0 && columns.length > most)
      throw new InputError(
        `with an indicator for each category there are ${columns.length} columns; the limit is ${most}`,
      );
  }
}
