// Opens an .xlsx workbook, and chooses a sheet. Libraries that read a whole workbook unpack it with no limit on its size,
// and most of them only asynchronously, so the archive goes through ../arrays/zip.ts and only the XML through a library.
import { InputError, listed, needsOption, quote } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { readZip, type ZipEntry } from '../arrays/zip.js';
import type { DecimalMark } from '../cells.js';
import { folded } from '../grid.js';
import type { Delimited } from '../tables/delimited.js';
import type { Notify } from '../text.js';
import { dateStyles } from './dates.js';
import { tableOn } from './sheet-table.js';
import { readSheet, type Shared, type Sheet } from './sheet.js';
import { elementsOf, RichText, unescaped, walk } from './xml.js';

export interface WorkbookOptions {
  /** A name, or a number from 1. Without it, the first visible sheet that holds a number is read. */
  sheet?: string;
  decimal?: DecimalMark;
}

interface SheetEntry {
  name: string;
  isHidden: boolean;
  path: string;
}

const MAIN_PART = 'xl/workbook.xml';

export function isWorkbook(entries: readonly ZipEntry[]): boolean {
  return entries.some(({ name }) => name.toLowerCase() === MAIN_PART);
}

function sharedStrings(part: ZipEntry): string[] {
  const strings: string[] = [];
  const rich = new RichText();
  walk(part, {
    open: (element) => rich.open(element),
    close: (element, text) => (element === 'si' ? strings.push(rich.take()) : rich.close(element, text)),
  });
  return strings;
}

export class Workbook {
  private readonly parts: Map<string, ZipEntry>;
  private readonly links: { id?: string; kind: string; path: string }[];
  private readonly sheets: SheetEntry[] = [];
  private countsFrom1904 = false;
  private unpackedBytes = 0;

  constructor(bytes: Uint8Array) {
    this.parts = new Map(readZip(bytes).map((entry) => [entry.name.toLowerCase(), entry]));
    const links = elementsOf(this.part('xl/_rels/workbook.xml.rels'), 'Relationship');
    this.links = links.map(({ Id: id, Type: type = '', Target: target = '' }) => ({
      id,
      kind: type.slice(type.lastIndexOf('/') + 1),
      path: unescaped(target.startsWith('/') ? target.slice(1) : `xl/${target}`),
    }));
    const paths = new Map(this.links.filter(({ kind }) => kind === 'worksheet').map(({ id, path }) => [id, path]));
    walk(this.part(MAIN_PART), {
      open: (element, attributes) => {
        if (element === 'workbookPr') this.countsFrom1904 ||= /^(1|true)$/.test(attributes().date1904 ?? '');
        if (element !== 'sheet') return;
        const { name = '', state = 'visible', ...others } = attributes();
        const path = paths.get(Object.entries(others).find(([key]) => key.endsWith(':id'))?.[1]);
        if (path) this.sheets.push({ name: unescaped(name), isHidden: state !== 'visible', path });
      },
    });
  }

  get sheetNames(): string[] {
    return this.sheets.map(({ name }) => name);
  }

  table({ sheet: wanted, decimal }: WorkbookOptions, notify: Notify): Delimited {
    const [strings, styles] = ['sharedStrings', 'styles'].map((own) => this.links.find(({ kind }) => kind === own));
    const shared: Shared = {
      strings: strings ? sharedStrings(this.part(strings.path)) : [],
      isDateStyle: styles ? dateStyles(this.part(styles.path)) : [],
      countsFrom1904: this.countsFrom1904,
    };
    if (wanted === undefined) return tableOn(this.firstSheet(shared, notify), decimal, notify);
    const { name, path } = this.sheetCalled(`${wanted}`);
    const sheet = readSheet(this.part(path), shared);
    if (sheet.rows.length === 0) throw needsOption('sheet', `the sheet ${quote(name)} is empty`, this.advice);
    return tableOn(sheet, decimal, notify);
  }

  private get advice(): string {
    return `--sheet chooses from ${listed(this.sheetNames.map(quote), 30)}`;
  }

  private sheetCalled(wanted: string): SheetEntry {
    const { sheets } = this;
    const found =
      sheets.find(({ name }) => name === wanted) ??
      sheets.find(({ name }) => folded(name) === folded(wanted)) ??
      sheets[Number(wanted) - 1];
    if (!found) throw needsOption('sheet', `there is no sheet ${quote(wanted)}`, this.advice);
    return found;
  }

  /** A first sheet of words alone is usually a cover or a note, so it is taken only if no sheet has a number. */
  private firstSheet(shared: Shared, notify: Notify): Sheet {
    let chosen: { name: string; sheet: Sheet } | undefined;
    for (const { name, path } of this.sheets.filter(({ isHidden }) => !isHidden)) {
      const sheet = readSheet(this.part(path), shared);
      const hasNumber = sheet.rows.some(({ values }) => values.some((value) => typeof value === 'number'));
      if (hasNumber || (!chosen && sheet.rows.length > 0)) chosen = { name, sheet };
      if (hasNumber) break;
    }
    if (!chosen) throw new InputError('the workbook has no visible sheet with anything on it');
    if (this.sheets.length > 1) notify(`read the sheet ${quote(chosen.name)}; ${this.advice}`);
    return chosen.sheet;
  }

  /** The limit on size is for all the parts that are read, together. */
  private part(path: string): ZipEntry {
    const entry = this.parts.get(path.toLowerCase());
    if (!entry) throw new InputError(`the workbook is damaged: it has no part ${quote(path)}`);
    this.unpackedBytes += entry.size;
    if (this.unpackedBytes > LIMITS.unpackedBytes)
      throw new InputError(
        `the workbook unpacks to more than ${LIMITS.unpackedBytes / 2 ** 20} MiB, which is the limit; save the sheet as CSV`,
      );
    return entry;
  }
}
