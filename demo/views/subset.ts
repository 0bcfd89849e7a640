import type { ReadOptions, Statistic } from 'topes';
import penguins from '../../examples/penguins.csv?raw';
import { byId, format, html, onFile, setText, showBusy, showStatus } from '../dom.js';
import { drawScatter } from '../draw/charts.js';
import { Engine, latestOnly } from '../engine/engine.js';
import type { Subset } from '../engine/jobs.js';

const PENGUINS = 'Palmer penguins: Horst, Hill and Gorman 2020, from Palmer Station LTER (CC0).';
const MEASURES = { lts: 'squared error', r2: 'R²', correlation: 'correlation', covariance: 'covariance' };

/** A spreadsheet would run a name that starts like a formula. */
function csvText(text: string): string {
  return `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
}

function download({ rows, a, b, result }: Subset, names: string[]): void {
  const chosen = new Set(result.selected);
  const lines = [
    ['row', ...names.map(csvText), 'kept'],
    ...rows.map((row, i) => [row, a[i], b[i], Number(chosen.has(i))]),
  ];
  const href = URL.createObjectURL(new Blob([`${lines.join('\n')}\n`], { type: 'text/csv' }));
  html('a', { href, download: 'best-subset.csv' }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

function show(subset: Subset, type: Statistic, names: string[]): void {
  const { result, all, kept, notices } = subset;
  const { line } = kept;
  setText('subset-value', result.value === undefined ? '–' : format(result.value));
  setText(
    'subset-all',
    `${MEASURES[type]}${all.value === undefined ? '' : `, against ${format(all.value)} on all rows`}`,
  );
  setText(
    'subset-line',
    line
      ? `${names[1]} = ${format(line.intercept, 5)} ${line.slope < 0 ? '−' : '+'} ${format(Math.abs(line.slope), 5)} × ${names[0]}.`
      : '',
  );
  setText('subset-notices', notices.map((notice) => `${notice[0].toUpperCase()}${notice.slice(1)}.`).join(' '));
  showStatus('subset-status', result.status);
  drawScatter(byId('scatter'), subset, names);
}

export function startSubset(): void {
  const engine = new Engine();
  const columns = ['column-a', 'column-b'].map((id) => byId<HTMLSelectElement>(id));
  const [statistic, slider] = [byId<HTMLSelectElement>('statistic'), byId<HTMLInputElement>('subset-k')];
  let content: string | Uint8Array = '';
  let opened: { read(): Promise<typeof content>; source: string; first: number } | undefined;
  let share = 0.6;
  let shown: { subset: Subset; names: string[] } | undefined;

  const showK = (): void => setText('subset-k-text', `${slider.value} of ${slider.max}`);

  /** A file that cannot be used leaves the last one in place. */
  const open = async ({ read, source, first }: NonNullable<typeof opened>): Promise<void> => {
    const candidate = await read();
    const names = await engine.run('columns', { content: candidate, reading: {} });
    if (names.length < 2) throw new Error(`${source} needs two columns of numbers, and has ${names.length}.`);
    content = candidate;
    setText('subset-source', source);
    columns.forEach((select, c) => {
      select.replaceChildren(...names.map((name) => html('option', { value: name }, name)));
      select.selectedIndex = first + c;
    });
  };

  const solveLatest = latestOnly(async (isStale) => {
    setText('subset-message', '');
    showStatus('subset-status', 'running');
    showBusy('subset', true);
    try {
      const pending = opened;
      opened = undefined;
      if (pending) await open(pending);
      const type = statistic.value.replace('-', '') as Statistic;
      const names = columns.map(({ value }) => value);
      const reading: ReadOptions = { type, columns: names, sense: statistic.value.startsWith('-') ? 'min' : undefined };
      const subset = await engine.run('subset', { content, reading, share });
      if (isStale() && subset.result.status !== 'optimal') return;
      shown = { subset, names };
      show(subset, type, names);
      if (isStale()) return showStatus('subset-status', 'running');
      slider.max = `${subset.rows.length}`;
      slider.value = `${Math.round(share * subset.rows.length)}`;
      showK();
      byId<HTMLButtonElement>('subset-download').disabled = !subset.result.selected;
    } catch (error) {
      showStatus('subset-status', 'none');
      if (!isStale()) setText('subset-message', (error as Error).message);
    } finally {
      showBusy('subset', false);
    }
  });
  const run = (): void => {
    engine.cancel();
    void solveLatest();
  };

  for (const select of [...columns, statistic]) select.addEventListener('change', run);
  slider.addEventListener('input', () => {
    share = slider.valueAsNumber / Number(slider.max);
    showK();
    // Letting a quick search finish keeps the picture moving with the slider. Letting go of it cancels.
    void solveLatest();
  });
  slider.addEventListener('change', run);
  onFile(byId('subset-file'), (file) => {
    opened = { read: async () => new Uint8Array(await file.arrayBuffer()), source: file.name, first: 0 };
    run();
  });
  byId('subset-cancel').addEventListener('click', () => engine.cancel());
  byId('subset-download').addEventListener('click', () => download(shown!.subset, shown!.names));
  addEventListener('resize', () => shown && drawScatter(byId('scatter'), shown.subset, shown.names));
  opened = { read: async () => penguins, source: PENGUINS, first: 2 };
  run();
}
