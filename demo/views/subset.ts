// The view "Your table": asks a question of two columns, and plots the answer, which follows as points are edited.
import type { ReadOptions, TablePreview } from 'topes';
import penguins from '../../examples/penguins.csv?raw';
import { byId, format, html, onFile, sentences, setText, showBusy, showLines, showStatus } from '../dom.js';
import { EditedTable } from '../edited-table.js';
import { Engine, latestOnly, type Failure } from '../engine/engine.js';
import type { Answer, Input } from '../engine/jobs.js';
import { TYPES, wordsFor } from '../problem-types.js';
import { addTableControls, downloadAnnotated, markSkipped, readingOf, resetReading } from '../reading.js';
import { showFailure, showPreview } from '../reading.js';
import { PointEditor } from './point-editor.js';

const PENGUINS = 'Palmer penguins: Horst, Hill and Gorman 2020, from Palmer Station LTER (CC0).';

interface Opened {
  read(): Promise<string | Uint8Array>;
  source: string;
  /** Which of its columns of numbers is shown first. */
  first: number;
}

const select = (id: string): HTMLSelectElement => byId<HTMLSelectElement>(id);
const button = (id: string): HTMLButtonElement => byId<HTMLButtonElement>(id);
const options = (names: string[]): HTMLElement[] => names.map((name) => html('option', { value: name }, name));

/** The menu of questions, with those that keep K rows first. A value that starts with a minus asks for the minimum. */
function questionOptions(): HTMLElement[] {
  const types = TYPES.toSorted((a, b) => Number(!a.needsK) - Number(!b.needsK));
  return types.flatMap(({ name, question, minimised }) => {
    if (!question) return [];
    const usual = html('option', { value: name }, question);
    return minimised ? [usual, html('option', { value: `-${name}` }, minimised)] : [usual];
  });
}

function show({ type, result, lines, notices }: Answer): void {
  setText('subset-value', result.value === undefined ? '–' : format(result.value));
  setText('subset-measure', wordsFor(type).measure ?? '');
  showLines('subset-lines', lines);
  setText('subset-notices', sentences(notices));
  markSkipped('subset', result.skipped);
  showStatus('subset-status', result.status);
}

function clear(): void {
  for (const id of ['subset-measure', 'subset-lines', 'subset-notices']) setText(id, '');
  setText('subset-value', '–');
  showStatus('subset-status', 'none');
  button('subset-download').disabled = true;
}

class TableView {
  private readonly engine = new Engine();
  private readonly columns = ['column-a', 'column-b'].map(select);
  private readonly slider = byId<HTMLInputElement>('subset-k');
  private readonly editor = new PointEditor(byId('scatter'), {
    move: (row, x, y) => this.edit((table) => table.set(row, this.cellsAt(x, y))),
    add: (x, y) => {
      const cells = [...this.cellsAt(x, y), ...this.classCell()];
      this.edit((table) => table.add(cells));
    },
    remove: (row) => this.edit((table) => table.remove(row)),
    onChoice: (hasChosen) => (button('subset-remove').disabled = !hasChosen),
  });
  private opened: Opened = { read: async () => penguins, source: PENGUINS, first: 2 };
  /** Undefined until the open file has been read with the present options. */
  private file?: { input: Input; preview: TablePreview };
  /** The table is fetched from the worker at the first edit, and edits wait here until it has come. */
  private edited?: EditedTable;
  private pendingEdits: ((table: EditedTable) => void)[] = [];
  private share = 0.6;
  private solved?: Input & Pick<Answer, 'result'>;

  private readonly solveLatest = latestOnly(async (isStale) => {
    showFailure('subset');
    showStatus('subset-status', 'running');
    showBusy('subset', true);
    try {
      await this.solve(isStale);
    } catch (error) {
      clear();
      this.editor.showPointsAlone();
      if (!isStale()) showFailure('subset', error as Failure);
    } finally {
      showBusy('subset', false);
    }
  });

  start(): void {
    const { slider } = this;
    select('statistic').append(...questionOptions());
    addTableControls('subset');
    for (const column of this.columns) column.addEventListener('change', () => this.editor.reset());
    select('subset-class').addEventListener('change', () => this.offerClasses());
    for (const control of [...this.columns, select('statistic'), select('subset-class')])
      control.addEventListener('change', () => this.run());
    byId('subset-options').addEventListener('change', () => this.reopen(this.opened));
    slider.addEventListener('input', () => {
      this.share = slider.valueAsNumber / Number(slider.max);
      this.showK();
      // Letting a quick search finish keeps the picture moving with the slider. Letting go of it cancels.
      void this.solveLatest();
    });
    slider.addEventListener('change', () => this.run());
    onFile(byId('subset-file'), (file) => {
      resetReading('subset');
      this.reopen({ read: async () => new Uint8Array(await file.arrayBuffer()), source: file.name, first: 0 });
    });
    button('subset-cancel').addEventListener('click', () => this.engine.cancel());
    button('subset-remove').addEventListener('click', () => this.editor.removeChosen());
    button('subset-undo').addEventListener('click', () => this.undoEdits());
    button('subset-download').addEventListener('click', () => downloadAnnotated('subset', this.solved!));
    this.reopen(this.opened);
  }

  private run(): void {
    this.engine.cancel();
    showStatus('subset-status', 'running');
    void this.solveLatest();
  }

  private reopen(opened: Opened): void {
    this.opened = { ...opened };
    this.file = undefined;
    clear();
    this.undoEdits();
  }

  private undoEdits(): void {
    this.edited = undefined;
    this.pendingEdits = [];
    button('subset-undo').disabled = true;
    this.editor.reset();
    if (this.file) showPreview('subset', this.file.preview);
    this.run();
  }

  /** As with the slider, a search that is under way may finish, so that the answer keeps up with a drag. */
  private edit(change: (table: EditedTable) => void): void {
    this.pendingEdits.push(change);
    button('subset-undo').disabled = false;
    button('subset-download').disabled = true;
    showStatus('subset-status', 'running');
    void this.solveLatest();
  }

  private cellsAt(x: number, y: number): [string, number][] {
    return this.columns.map(({ value }, c) => [value, c === 0 ? x : y]);
  }

  /** The column of classes, which the menu's entry `COLUMN=VALUE` starts with. */
  private classColumn(): TablePreview['columns'][number] | undefined {
    const { value: wanted } = select('subset-class');
    return this.file?.preview.columns.find(({ name, values }) =>
      values?.some((value) => `${name}=${value}` === wanted),
    );
  }

  /** A new point gets a class under every question, so that it still counts when the question changes. */
  private classCell(): [string, string][] {
    const name = this.classColumn()?.name;
    const isAxis = this.columns.some(({ value }) => value === name);
    return name === undefined || isAxis ? [] : [[name, select('subset-new-class').value]];
  }

  private offerClasses(): void {
    select('subset-new-class').replaceChildren(...options(this.classColumn()?.values ?? []));
  }

  private showK(): void {
    setText('subset-k-text', `${this.slider.value} of ${this.slider.max}`);
  }

  /** Reads the open file, and fills the menus from it. Undefined if another file was opened meanwhile. */
  private async open(): Promise<TableView['file']> {
    const { opened } = this;
    setText('subset-source', opened.source);
    for (const menu of [...this.columns, select('subset-class')]) menu.replaceChildren();
    showPreview('subset');
    const input = { content: await opened.read(), reading: readingOf('subset') };
    const preview = await this.engine.run('preview', input);
    if (opened !== this.opened) return undefined;
    showPreview('subset', preview);
    const names = preview.columns.flatMap(({ name, numeric }) => (numeric ? name : []));
    if (names.length < 2) throw new Error(`${opened.source} needs two columns of numbers, and has ${names.length}.`);
    const measured = preview.columns.flatMap(({ name, numeric, isId }) => (numeric && !isId ? name : []));
    this.columns.forEach((menu, c) => {
      menu.replaceChildren(...options(names));
      menu.value = (measured.length < 2 ? names : measured)[opened.first + c];
    });
    // The likeliest classes are words, and few.
    const likeliest = preview.columns.toSorted(
      (a, b) => Number(a.numeric) - Number(b.numeric) || (a.values?.length ?? 0) - (b.values?.length ?? 0),
    );
    const classes = likeliest.flatMap(({ name, values = [] }) => values.map((value) => `${name}=${value}`));
    select('subset-class').replaceChildren(...options(classes));
    this.file = { input, preview };
    this.offerClasses();
    return this.file;
  }

  /** The table as it now stands. Undefined if it was replaced meanwhile. */
  private async currentTable(): Promise<Input | undefined> {
    const file = this.file ?? (await this.open());
    const { pendingEdits } = this;
    if (!file || pendingEdits.length === 0) return this.edited?.input ?? file?.input;
    const table = this.edited ?? new EditedTable(await this.engine.run('preview', { ...file.input, isWhole: true }));
    if (pendingEdits !== this.pendingEdits) return undefined;
    for (const change of pendingEdits.splice(0)) change(table);
    this.edited = table;
    // The first rows of the file may no longer be those of the table.
    showPreview('subset');
    return table.input;
  }

  private async solve(isStale: () => boolean): Promise<void> {
    const question = select('statistic').value;
    const type = question.replace(/^-/, '') as NonNullable<ReadOptions['type']>;
    const { needsK, needsClass } = wordsFor(type);
    for (const id of ['subset-class-label', 'subset-new-class-label']) byId(id).hidden = !needsClass;
    byId('subset-k-label').hidden = !needsK;
    const table = await this.currentTable();
    if (!table) return;
    const { opened } = this;
    const columns = this.columns.map(({ value }) => value);
    const reading: ReadOptions = { ...table.reading, type, columns, sense: question === type ? undefined : 'min' };
    if (needsClass && select('subset-class').value) reading.class = select('subset-class').value;
    const input = { content: table.content, reading };
    const answer = await this.engine.run('ask', { ...input, share: needsK ? this.share : undefined });
    const { result, figure, rows = [] } = answer;
    const hasOtherAxes = this.columns.some(({ value }, c) => value !== columns[c]);
    if (opened !== this.opened || hasOtherAxes || (isStale() && result.status !== 'optimal')) return;

    show(answer);
    const rowCount = rows.length + (result.skipped?.length ?? 0);
    if (figure) this.editor.show(figure, isStale() ? undefined : { rows, rowCount });
    else this.editor.showPointsAlone();
    if (isStale()) return showStatus('subset-status', 'running');
    this.solved = { ...input, result };
    this.slider.max = `${rows.length}`;
    this.slider.value = `${Math.round(this.share * rows.length)}`;
    this.showK();
    button('subset-download').disabled = !result.selected;
  }
}

export function startSubset(): void {
  new TableView().start();
}
