// How a file was read, and the controls that change it.
import type { ReadOptions, TablePreview } from 'topes';
import { byId, html, setText } from './dom.js';
import type { Failure } from './engine/engine.js';

type Control = HTMLInputElement | HTMLSelectElement;

const controlsIn = (view: string): Control[] => [...byId(`${view}-form`).querySelectorAll<Control>('[data-option]')];

/** Gives a view its copy of the controls that every form has for reading a table. */
export function addTableControls(view: string): void {
  byId(`${view}-table-controls`).append(byId<HTMLTemplateElement>('table-controls').content.cloneNode(true));
}

/** The options of a view's controls that are set. A control marked `data-own` is left to the view itself. */
export function readingOf(view: string): ReadOptions {
  const set = controlsIn(view).filter((control) => control.value !== '' && !('own' in control.dataset));
  const values: Record<string, (text: string) => unknown> = {
    columns: (text) => text.split(',').map((name) => name.trim()),
    header: (text) => text === 'yes',
  };
  return Object.fromEntries(set.map(({ dataset: { option }, value }) => [option, values[option!]?.(value) ?? value]));
}

export function resetReading(view: string): void {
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

export function showPreview(view: string, preview?: TablePreview): void {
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
