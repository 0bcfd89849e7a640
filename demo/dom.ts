// Small helpers for building and updating the page.
import type { Progress, Status } from 'topes';

type Attributes = Record<string, string | number>;

export function byId<T extends Element = HTMLElement>(id: string): T {
  return document.querySelector<T>(`#${id}`)!;
}

/** Strings among the children become text nodes, so nothing from a file is ever parsed as markup. */
function fill<T extends Element>(element: T, attributes: Attributes, children: (Node | string)[]): T {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

export function html(tag: string, attributes: Attributes = {}, ...children: (Node | string)[]): HTMLElement {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: (Node | string)[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function setText(id: string, text: string): void {
  byId(id).textContent = text;
}

/** The labelled lines of an answer, as the command prints them. A line with no label goes on under the last. */
export function showLines(id: string, lines: readonly (readonly [string, string])[]): void {
  const forPage = (text: string): string => text.replace(/ \(--json lists all\)$/, '');
  byId(id).replaceChildren(...lines.flatMap(([label, text]) => [html('dt', {}, label), html('dd', {}, forPage(text))]));
}

export const sentences = (notices: readonly string[]): string =>
  notices.map((notice) => `${notice[0].toUpperCase()}${notice.slice(1)}.`).join(' ');

export function format(value: number, digits = 7): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return value.toExponential(Math.min(digits, 7) - 1);
  return value.toLocaleString(
    'en-US',
    size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits },
  );
}

const STATUS_TEXT = {
  optimal: 'proved optimal',
  bounded: 'not proved',
  infeasible: 'infeasible',
  unknown: 'nothing found yet',
  running: 'searching…',
  none: '',
};

export function showStatus(id: string, status: Status | 'running' | 'none'): void {
  setText(id, STATUS_TEXT[status]);
  byId(id).classList.toggle('good', status === 'optimal');
}

/** Shows a view's progress bar and enables its cancel button, or the reverse. */
export function showBusy(view: string, busy: boolean): void {
  byId<HTMLButtonElement>(`${view}-cancel`).disabled = !busy;
  byId(`${view}-progress`).hidden = !busy;
  byId(`${view}-progress`).removeAttribute('value');
}

export function showFraction(view: string, { fraction }: Progress): void {
  if (fraction !== undefined) byId<HTMLProgressElement>(`${view}-progress`).value = fraction;
}

/** Calls back with a file that is chosen with the input, or dropped anywhere on its view. */
export function onFile(input: HTMLInputElement, receive: (file: File) => void): void {
  const view = input.closest('section')!;
  const card = input.closest('.card')!;
  input.addEventListener('change', () => {
    if (input.files?.[0]) receive(input.files[0]);
    input.value = '';
  });
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    view.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      card.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') receive(event.dataTransfer.files[0]);
    });
  }
}

export function download(name: string, text: string, type: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
