// Checks the parts of a stored result that say which columns of a table it refers to.
import { InputError, quote } from '../errors.js';
import type { SolveResult, TableTerms } from '../types.js';
import { readObject } from './fields.js';
import { describe, readList } from './numbers.js';

export type StoredAnswer = SolveResult & { columns: string[]; table: TableTerms };

function readText(value: unknown, place: string): string {
  if (typeof value === 'string') return value;
  throw new InputError(value === undefined ? `${place} is missing` : `${place} must be text, not ${describe(value)}`);
}

function readTexts(value: unknown, place: string): string[] {
  return Array.from(readList(value, place), (entry, i) => readText(entry, `${place}[${i}]`));
}

export function readStoredAnswer(value: unknown): StoredAnswer {
  const fields = readObject(value, 'the result');
  if (fields.status === undefined) throw new InputError('this is not a result; topes solve writes one with --json');
  if (fields.selected === undefined)
    throw new InputError(`the result is ${describe(fields.status)}, and has no answer`);
  if (fields.columns === undefined)
    throw new InputError('the result does not name its columns; solve again from a table, with --json');
  const twice = readTexts(fields.columns, 'columns').find((name, j, names) => names.indexOf(name) < j);
  if (twice !== undefined)
    throw new InputError(`the result has two columns called ${quote(twice)}; rename one, and solve again`);
  const { response, classes, categories = [] } = readObject(fields.table, 'table');
  if (response !== undefined) readText(response, 'table.response');
  if (classes !== undefined && readTexts(classes, 'table.classes').length !== 2)
    throw new InputError('table.classes must name two classes');
  Array.from(readList(categories, 'table.categories')).forEach((entry, c) => {
    const place = `table.categories[${c}]`;
    const { column, values } = readObject(entry, place);
    readText(column, `${place}.column`);
    readTexts(values, `${place}.values`);
  });
  return fields as unknown as StoredAnswer;
}
