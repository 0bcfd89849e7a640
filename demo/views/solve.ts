// The view "Solve": runs any problem, and shows its value and its bound as they close in.
import type { FeatureBox, Progress } from 'topes';
import { byId, download, format, html, onFile, sentences, setText, showBusy, showLines, showStatus } from '../dom.js';
import { drawArrows, drawClosing, drawRegions } from '../draw/charts.js';
import { showFigure } from '../draw/figure.js';
import { Engine, latestOnly, type Failure } from '../engine/engine.js';
import type { Answer, Input, Update } from '../engine/jobs.js';
import { PRESETS } from '../presets.js';
import { TYPES, wordsFor } from '../problem-types.js';
import { addTableControls, downloadAnnotated, markSkipped, readingOf, resetReading } from '../reading.js';
import { showFailure, showPreview } from '../reading.js';

const field = (id: string): HTMLInputElement => byId<HTMLInputElement>(id);
const optionalNumber = (id: string): number | undefined =>
  field(id).value === '' ? undefined : field(id).valueAsNumber;

function describe({ type, result: { status, exact = '', bound, reason, backend, stats } }: Answer): string {
  // Where the value is a square root, `exact` is its square, with its sign.
  const form = wordsFor(type).isSquared ? `Its square is exactly ${exact.replace('-', '')}.` : `Exact form: ${exact}.`;
  return [
    reason && `${reason}.`,
    exact.includes('/') && exact.length < 50 && form,
    status !== 'optimal' && bound !== undefined && `Nothing can pass ${format(bound, 12)}.`,
    `Took ${stats.seconds.toFixed(2)} s on the ${backend.toUpperCase()}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function clear(): void {
  for (const id of ['solve-notices', 'solve-detail', 'solve-measure', 'solve-lines', 'closing']) setText(id, '');
  for (const id of ['solve-answer', 'answer-figure', 'regions-figure', 'arrows-figure']) byId(id).hidden = true;
  setText('solve-value', '–');
  showStatus('solve-status', 'none');
  showFailure('solve');
}

function show(answer: Answer, regions: FeatureBox[]): void {
  const { result, notices, type, arrows, lines, figure } = answer;
  setText('solve-value', result.value === undefined ? '–' : format(result.value, 12));
  setText(
    'solve-measure',
    wordsFor(type).measure ?? (arrows ? 'the squared length of the sum' : 'the value of the best choice'),
  );
  setText('solve-detail', describe(answer));
  setText('solve-notices', sentences(notices));
  showLines('solve-lines', lines);
  markSkipped('solve', result.skipped);
  showStatus('solve-status', result.status);
  const proved = result.stats.searches === 1 && result.status === 'optimal' && regions.length > 2 && !figure;
  byId('solve-answer').hidden = !result.selected;
  byId('solve-table').hidden = !answer.isFromTable;
  byId('answer-figure').hidden = !figure;
  byId('arrows-figure').hidden = !arrows;
  byId('regions-figure').hidden = !proved;
  if (figure) showFigure(byId('answer-plot'), figure);
  if (arrows) drawArrows(byId('arrows'), arrows);
  if (proved) drawRegions(byId('regions'), regions);
}

export function startSolve(): void {
  const engine = new Engine();
  const preset = byId<HTMLSelectElement>('preset');
  const text = byId<HTMLTextAreaElement>('problem');
  /** A file is solved from its bytes, which may be large or binary, until the text is edited. */
  let file: File | undefined;
  /** Whether the text was edited since the search began. */
  let edited = false;
  let solved: Input & Pick<Answer, 'result'>;

  const solveLatest = latestOnly(async (isStale) => {
    const history: Progress[] = [];
    const regions: FeatureBox[] = [];
    const onUpdate = (update: Update): void => {
      regions.push(...(update.regions ?? []));
      if (!update.progress || edited || isStale()) return;
      history.push(update.progress);
      drawClosing(byId('closing'), history);
      if (update.progress.best !== undefined) setText('solve-value', format(update.progress.best, 12));
    };
    edited = false;
    clear();
    showStatus('solve-status', 'running');
    showBusy('solve', true);
    try {
      const content = file ? new Uint8Array(await file.arrayBuffer()) : text.value;
      const input = { content, reading: { ...readingOf('solve'), name: file?.name } };
      showPreview('solve', await engine.run('preview', input).catch(() => undefined));
      const answer = await engine.run(
        'solve',
        { ...input, k: optionalNumber('solve-k'), rank: optionalNumber('solve-rank') },
        onUpdate,
      );
      if (isStale() || edited) return;
      solved = { ...input, result: answer.result };
      show(answer, regions);
    } catch (error) {
      clear();
      if (!isStale() && !edited) showFailure('solve', error as Failure);
    } finally {
      showBusy('solve', false);
    }
  });
  const run = (): void => {
    engine.cancel();
    clear();
    void solveLatest();
  };

  const load = (content: string, question: string, opened?: File): void => {
    text.value = content;
    file = opened;
    text.placeholder = opened ? `${opened.name} is open. Type or paste here to replace it.` : '';
    setText('question', question);
    resetReading('solve');
    for (const id of ['solve-k', 'solve-rank']) field(id).value = '';
    run();
  };
  const loadPreset = (): void => {
    const content = PRESETS[preset.value]();
    load(content, JSON.parse(content).meta.question);
  };
  preset.append(...Object.keys(PRESETS).map((name) => html('option', {}, name)));
  byId('solve-type').append(
    ...TYPES.flatMap(({ name, table }) => (table ? html('option', { value: name }, table) : [])),
  );
  addTableControls('solve');
  preset.addEventListener('change', loadPreset);
  text.addEventListener('input', () => {
    file = undefined;
    edited = true;
    setText('question', '');
    engine.cancel();
    clear();
  });
  onFile(field('solve-file'), (opened) => {
    preset.selectedIndex = -1;
    load('', opened.name, opened);
  });
  byId('solve-options').addEventListener('change', run);
  byId('solve-form').addEventListener('submit', (event) => {
    event.preventDefault();
    run();
  });
  byId('solve-cancel').addEventListener('click', () => engine.cancel());
  byId('solve-download').addEventListener('click', () =>
    download('result.json', `${JSON.stringify(solved.result)}\n`, 'application/json'),
  );
  byId('solve-table').addEventListener('click', () => downloadAnnotated('solve', solved));
  byId('solve-copy').addEventListener('click', () =>
    navigator.clipboard.writeText(JSON.stringify(solved.result)).then(
      () => setText('solve-notices', 'Copied.'),
      () => setText('solve-notices', 'The browser would not copy; download it instead.'),
    ),
  );
  loadPreset();
}
