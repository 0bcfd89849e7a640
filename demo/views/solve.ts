import type { FeatureBox, Progress, ReadOptions, SolveResult } from 'topes';
import { byId, format, html, onFile, setText, showBusy, showStatus } from '../dom.js';
import { drawClosing, drawRegions } from '../draw/charts.js';
import { Engine, latestOnly } from '../engine/engine.js';
import type { Update } from '../engine/jobs.js';
import { PRESETS } from '../presets.js';

const SHOWN_ITEMS = 24;
const field = (id: string): HTMLInputElement => byId<HTMLInputElement>(id);
const optionalNumber = (id: string): number | undefined =>
  field(id).value === '' ? undefined : field(id).valueAsNumber;

function describe({ status, exact = '', bound, selected, labels, backend, stats }: SolveResult): string {
  const items = labels?.map((label) => JSON.stringify(label)) ?? selected ?? [];
  return [
    exact.includes('/') && exact.length < 50 && `Exact form: ${exact}.`,
    status !== 'optimal' && bound !== undefined && `Nothing can pass ${format(bound, 12)}.`,
    selected &&
      `Chosen (${items.length}): ${items.slice(0, SHOWN_ITEMS).join(', ') || 'none'}${items.length > SHOWN_ITEMS ? ', …' : '.'}`,
    `Took ${stats.seconds.toFixed(2)} s on the ${backend.toUpperCase()}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function showRegions(regions: FeatureBox[]): void {
  byId('regions-figure').hidden = regions.length < 2;
  if (regions.length < 2) return;
  drawRegions(byId('regions'), regions);
  document.querySelector('#regions-figure figcaption')!.textContent =
    `Every choice lands on a point of this plane, whose axes are the problem's two features. Each patch ` +
    `was discarded by a proof that it holds nothing better, in ${regions.length} steps. They shrink where the contest is close.`;
}

export function startSolve(): void {
  const engine = new Engine();
  const [preset, text] = [byId<HTMLSelectElement>('preset'), byId<HTMLTextAreaElement>('problem')];
  /** A file is solved from its bytes, which may be large or binary, until the text is edited. */
  let file: File | undefined;

  const solveLatest = latestOnly(async (isStale) => {
    const history: Progress[] = [];
    const regions: FeatureBox[] = [];
    const onUpdate = (update: Update): void => {
      regions.push(...(update.regions ?? []));
      if (!update.progress) return;
      history.push(update.progress);
      drawClosing(byId('closing'), history);
      if (update.progress.best !== undefined) setText('solve-value', format(update.progress.best, 12));
    };
    for (const id of ['solve-message', 'solve-notices', 'solve-detail', 'closing']) setText(id, '');
    setText('solve-value', '–');
    showRegions([]);
    showStatus('solve-status', 'running');
    showBusy('solve', true);
    try {
      const content = file ? new Uint8Array(await file.arrayBuffer()) : text.value;
      const reading = {
        name: file?.name,
        type: field('solve-type').value || undefined,
        sense: field('solve-sense').value || undefined,
      } as ReadOptions;
      const { result, notices } = await engine.run(
        'solve',
        { content, reading, k: optionalNumber('solve-k'), rank: optionalNumber('solve-rank') },
        onUpdate,
      );
      if (isStale()) return;
      setText('solve-value', result.value === undefined ? '–' : format(result.value, 12));
      setText('solve-detail', describe(result));
      setText('solve-notices', notices.join('. '));
      showStatus('solve-status', result.status);
      showRegions(result.stats.searches === 1 && result.status === 'optimal' ? regions : []);
    } catch (error) {
      showStatus('solve-status', 'none');
      if (!isStale()) setText('solve-message', (error as Error).message);
    } finally {
      showBusy('solve', false);
    }
  });
  const run = (): void => {
    engine.cancel();
    void solveLatest();
  };

  const load = (content: string, question: string, opened?: File): void => {
    [text.value, file] = [content, opened];
    text.placeholder = opened ? `${opened.name} is open. Type or paste here to replace it.` : '';
    setText('question', question);
    for (const id of ['solve-type', 'solve-sense', 'solve-k', 'solve-rank']) field(id).value = '';
    run();
  };
  const loadPreset = (): void => {
    const content = PRESETS[preset.value]();
    load(content, JSON.parse(content).meta.question);
  };
  preset.append(...Object.keys(PRESETS).map((name) => html('option', {}, name)));
  preset.addEventListener('change', loadPreset);
  text.addEventListener('input', () => {
    file = undefined;
    setText('question', '');
  });
  onFile(field('solve-file'), (opened) => {
    preset.selectedIndex = -1;
    load('', opened.name, opened);
  });
  byId('solve-form').addEventListener('submit', (event) => {
    event.preventDefault();
    run();
  });
  byId('solve-cancel').addEventListener('click', () => engine.cancel());
  loadPreset();
}
