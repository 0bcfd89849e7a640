// The view "Your table": asks a question of two columns, and plots the answer.
import type { ReadOptions } from 'topes';
import penguins from '../../examples/penguins.csv?raw';
import { byId, download, format, html, onFile, setText, showBusy, showStatus } from '../dom.js';
import { drawScatter } from '../draw/charts.js';
import { Engine, latestOnly, type Failure } from '../engine/engine.js';
import type { Subset } from '../engine/jobs.js';
import { TYPES, wordsFor } from '../problem-types.js';
import { addTableControls, markSkipped, readingOf, resetReading, showFailure, showPreview } from '../reading.js';

const PENGUINS = 'Palmer penguins: Horst, Hill and Gorman 2020, from Palmer Station LTER (CC0).';

/** The menu of questions, with those that keep K rows first. A value that starts with a minus asks for the minimum. */
function questionOptions(): HTMLElement[] {
  const types = TYPES.toSorted((a, b) => Number(!a.needsK) - Number(!b.needsK));
  return types.flatMap(({ name, plot }) => {
    if (!plot) return [];
    const usual = html('option', { value: name }, plot.question);
    return plot.minimised ? [usual, html('option', { value: `-${name}` }, plot.minimised)] : [usual];
  });
}

/** A spreadsheet would run a name that starts like a formula. */
function csvText(text: string): string {
  return `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
}

function downloadRows({ rows, a, b, result, type }: Subset, names: string[]): void {
  const chosen = new Set(result.selected);
  const lines = [
    ['row', ...names.map(csvText), wordsFor(type).plot!.column],
    ...rows.map((row, i) => [row, a[i], b[i], Number(chosen.has(i))]),
  ];
  download('best-subset.csv', `${lines.join('\n')}\n`, 'text/csv');
}

function summary({ kept: { line }, result: { witness, clusters } }: Subset, [across, up]: string[]): string {
  if (witness)
    return `In the class when ${witness[0]} × ${across} + ${witness[1]} × ${up} + ${witness[2]} > 0.`.replaceAll(
      '+ -',
      '− ',
    );
  if (clusters)
    return clusters
      .map(({ size, centre }) => `${size} rows around (${centre.map((value) => format(value, 5)).join('; ')}).`)
      .join(' ');
  return line
    ? `${up} = ${format(line.intercept, 5)} ${line.slope < 0 ? '−' : '+'} ${format(Math.abs(line.slope), 5)} × ${across}.`
    : '';
}

function show(subset: Subset, names: string[]): void {
  const { result, all, notices, type } = subset;
  const { measure, legend } = wordsFor(type).plot!;
  setText('subset-value', result.value === undefined ? '–' : format(result.value));
  setText('subset-all', `${measure}${all.value === undefined ? '' : `, against ${format(all.value)} on all rows`}`);
  setText('subset-line', summary(subset, names));
  setText('subset-notices', notices.map((notice) => `${notice[0].toUpperCase()}${notice.slice(1)}.`).join(' '));
  legend.forEach((text, key) => (byId('subset-legend').children[key].textContent = text));
  markSkipped('subset', subset.skipped);
  showStatus('subset-status', result.status);
  drawScatter(byId('scatter'), subset, names);
}

function clear(): void {
  for (const id of ['subset-all', 'subset-line', 'subset-notices', 'scatter']) setText(id, '');
  setText('subset-value', '–');
  showStatus('subset-status', 'none');
  byId<HTMLButtonElement>('subset-download').disabled = true;
}

export function startSubset(): void {
  const engine = new Engine();
  const columns = ['column-a', 'column-b'].map((id) => byId<HTMLSelectElement>(id));
  const [statistic, classes] = ['statistic', 'subset-class'].map((id) => byId<HTMLSelectElement>(id));
  const slider = byId<HTMLInputElement>('subset-k');
  let opened: { read(): Promise<string | Uint8Array>; source: string; first: number };
  /** Undefined until the open file has been read with the present options. */
  let content: string | Uint8Array | undefined;
  let share = 0.6;
  let shown: { subset: Subset; names: string[] } | undefined;

  const showK = (): void => setText('subset-k-text', `${slider.value} of ${slider.max}`);
  const options = (names: string[]): HTMLElement[] => names.map((name) => html('option', { value: name }, name));

  const open = async (): Promise<string | Uint8Array> => {
    const { read, source, first } = opened;
    setText('subset-source', source);
    for (const select of [...columns, classes]) select.replaceChildren();
    showPreview('subset');
    const bytes = await read();
    const preview = await engine.run('preview', { content: bytes, reading: readingOf('subset') });
    showPreview('subset', preview);
    const names = preview.columns.flatMap(({ name, numeric }) => (numeric ? name : []));
    if (names.length < 2) throw new Error(`${source} needs two columns of numbers, and has ${names.length}.`);
    columns.forEach((select, c) => {
      select.replaceChildren(...options(names));
      select.selectedIndex = first + c;
    });
    classes.replaceChildren(
      ...options(preview.columns.flatMap(({ name, values = [] }) => values.map((value) => `${name}=${value}`))),
    );
    return bytes;
  };

  const solveLatest = latestOnly(async (isStale) => {
    const type = statistic.value.replace(/^-/, '') as NonNullable<ReadOptions['type']>;
    const { needsK, needsClass } = wordsFor(type);
    byId('subset-class-label').hidden = !needsClass;
    byId('subset-k-label').hidden = !needsK;
    showFailure('subset');
    showStatus('subset-status', 'running');
    showBusy('subset', true);
    try {
      const reading = opened;
      const bytes = content ?? (await open());
      if (reading !== opened) return;
      content = bytes;
      const names = columns.map(({ value }) => value);
      const asked: ReadOptions = { type, columns: names, sense: statistic.value.startsWith('-') ? 'min' : undefined };
      if (needsClass && classes.value) asked.class = classes.value;
      const subset = await engine.run('subset', {
        content,
        reading: { ...readingOf('subset'), ...asked },
        share: needsK ? share : undefined,
      });
      if (isStale() && subset.result.status !== 'optimal') return;
      shown = { subset, names };
      show(subset, names);
      if (isStale()) return showStatus('subset-status', 'running');
      slider.max = `${subset.rows.length}`;
      slider.value = `${Math.round(share * subset.rows.length)}`;
      showK();
      byId<HTMLButtonElement>('subset-download').disabled = !subset.result.selected;
    } catch (error) {
      shown = undefined;
      clear();
      if (!isStale()) showFailure('subset', error as Failure);
    } finally {
      showBusy('subset', false);
    }
  });
  const run = (): void => {
    engine.cancel();
    showStatus('subset-status', 'running');
    void solveLatest();
  };
  const reopen = (file: typeof opened): void => {
    opened = { ...file };
    content = undefined;
    shown = undefined;
    clear();
    run();
  };

  statistic.append(...questionOptions());
  addTableControls('subset');
  for (const select of [...columns, statistic, classes]) select.addEventListener('change', run);
  byId('subset-options').addEventListener('change', () => reopen(opened));
  slider.addEventListener('input', () => {
    share = slider.valueAsNumber / Number(slider.max);
    showK();
    // Letting a quick search finish keeps the picture moving with the slider. Letting go of it cancels.
    void solveLatest();
  });
  slider.addEventListener('change', run);
  onFile(byId('subset-file'), (file) => {
    resetReading('subset');
    reopen({ read: async () => new Uint8Array(await file.arrayBuffer()), source: file.name, first: 0 });
  });
  byId('subset-cancel').addEventListener('click', () => engine.cancel());
  byId('subset-download').addEventListener('click', () => downloadRows(shown!.subset, shown!.names));
  addEventListener('resize', () => shown && drawScatter(byId('scatter'), shown.subset, shown.names));
  reopen({ read: async () => penguins, source: PENGUINS, first: 2 });
}
