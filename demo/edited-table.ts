// A table whose rows a visitor moves, adds and removes. It becomes CSV again, and is then read as any file is.
import Papa from 'papaparse';
import type { TablePreview } from 'topes';
import type { Input } from './engine/jobs.js';

export class EditedTable {
  private readonly names: string[];
  private readonly rows: string[][];
  private readonly decimal: TablePreview['decimal'];

  /** The preview must have every row. */
  constructor({ columns, rows, decimal }: TablePreview) {
    this.names = columns.map(({ name }) => name);
    this.rows = rows.filter(({ role }) => role === 'data').map(({ cells }) => this.names.map((_, c) => cells[c]));
    this.decimal = decimal;
  }

  get input(): Input {
    const content = Papa.unparse([this.names, ...this.rows], { newline: '\n' });
    return { content, reading: { format: 'table', delimiter: ',', header: true, decimal: this.decimal } };
  }

  /** Each value comes with the name of its column. */
  set(row: number, values: [string, string | number][]): void {
    for (const [name, value] of values)
      this.rows[row][this.names.indexOf(name)] =
        typeof value === 'number' ? `${value}`.replace('.', this.decimal ?? '.') : value;
  }

  /** Returns the new row's number. Its other cells are empty. */
  add(values: [string, string | number][]): number {
    const row = this.rows.push(this.names.map(() => '')) - 1;
    this.set(row, values);
    return row;
  }

  remove(row: number): void {
    this.rows.splice(row, 1);
  }
}
