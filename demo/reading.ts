// How a table was read, the controls that change that, and the way back to a file.
import type { ReadOptions, SolveResult, TablePreview } from 'topes';
import { byId, download, html, setText } from './dom.js';
import { Engine, type Failure } from './engine/engine.js';
import type { Input } from './engine/jobs.js';

type Control = HTMLInputElement | HTMLSelectElement;

const controlsIn = (view: string): Control[] => [...byId(`${view}-form`).querySelectorAll<Control>('[data-option]')];

/** Gives a view its copy of the controls that every form has for reading a table. */
export function addTableControls(view: string): void {
  byId(`${view}-table-controls`).append(byId<HTMLTemplateElement>('table-controls').content.cloneNode(true));
}

/** The options of a view's controls that are set. A control marked `data-own` is left to the view itself. */
export function readingOf(view: string): ReadOptions {
  const set = controlsIn(view).filter((control) => control.value !== '' && !('own' in control.dataset));
  const names = (text: string): string[] => text.split(',').map((name) => name.trim());
  const values: Record<string, (text: string) => unknown> = {
    columns: names,
    controls: names,
    exclude: names,
    header: (text) => text === 'yes',
  };
  return Object.fromEntries(set.map(({ dataset: { option }, value }) => [option, values[option!]?.(value) ?? value]));
}

export function resetReading(view: string): void {
  showSheets(view);
  for (const control of controlsIn(view)) if (!('own' in control.dataset)) control.value = '';
}

/** Shows an error, or with none clears it. One that an option would settle leads to that option's control. */
export function showFailure(view: string, failure?: Failure): void {
  const wanted = controlsIn(view).find(({ dataset }) => failure?.option === dataset.option);
  for (const control of controlsIn(view)) control.ariaInvalid = control === wanted ? 'true' : null;
  const label = wanted?.labels?.[0].firstChild?.textContent?.trim();
  setText(
    `${view}-message`,
    label ? `${failure!.reason}. Set “${label}”.` : (failure?.reason ?? failure?.message ?? ''),
  );
  wanted?.closest('details')?.setAttribute('open', '');
}

/** Offers a choice of sheets if the file has several. */
function showSheets(view: string, sheets: string[] = []): void {
  const select = byId<HTMLSelectElement>(`${view}-form [data-option="sheet"]`);
  const chosen = select.value;
  select.replaceChildren(
    html('option', { value: '' }, 'detect'),
    ...sheets.map((name) => html('option', { value: name }, name)),
  );
  select.value = sheets.includes(chosen) ? chosen : '';
  select.closest('label')!.hidden = sheets.length < 2;
}

export function showPreview(view: string, preview?: TablePreview): void {
  if (preview) showSheets(view, preview.sheets);
  const rows = (preview?.rows ?? []).map(({ cells, role, number = -1 }) =>
    html(
      'tr',
      { class: role, 'data-number': role === 'data' ? number : -1 },
      html('th', {}, role === 'data' ? '' : role),
      ...cells.map((cell) => html('td', {}, cell)),
    ),
  );
  byId(`${view}-preview`).replaceChildren(
    ...(rows.length > 0 ? [html('table', {}, html('caption', {}, 'The first rows, as they were read'), ...rows)] : []),
  );
}

/** Marks the rows of the preview that the question could not use. */
export function markSkipped(view: string, skipped: number[] = []): void {
  for (const row of byId(`${view}-preview`).querySelectorAll<HTMLElement>('tr:not([data-number="-1"])')) {
    const isSkipped = skipped.includes(Number(row.dataset.number));
    row.className = isSkipped ? 'skipped' : 'data';
    row.firstChild!.textContent = isSkipped ? 'skipped' : '';
  }
}

/** A worker of its own, since the view's may be searching. */
const writer = new Engine();

/** Downloads the table with the answer in new columns. */
export async function downloadAnnotated(view: string, solved: Input & { result: SolveResult }): Promise<void> {
  try {
    download('annotated.csv', await writer.run('annotate', solved), 'text/csv');
  } catch (error) {
    showFailure(view, error as Failure);
  }
}
