// A drawing as a tree of SVG elements. The command writes it as markup, and the demo makes DOM nodes of it.
export type Attributes = Record<string, string | number>;

/** A child that is a string is text, whatever it holds. */
export interface SvgNode {
  tag: string;
  attributes: Attributes;
  children: (SvgNode | string)[];
}

/** Any CSS colours. */
export interface Palette {
  paper: string;
  ink: string;
  grid: string;
  main: string;
  other: string;
  muted: string;
  mark: string;
}

/** Teal and orange stay apart for readers who confuse red with green. */
export const PRINT: Palette = {
  paper: '#ffffff',
  ink: '#1e2529',
  grid: '#e4e2dc',
  main: '#0d7377',
  other: '#d9661f',
  muted: '#7d878d',
  mark: '#1e2529',
};

export const FONT_SIZE = 12;

export function node(tag: string, attributes: Attributes = {}, ...children: (SvgNode | string)[]): SvgNode {
  return { tag, attributes, children };
}

/** Nothing is there to measure text with, so this is a generous guess. East Asian letters are twice as wide. */
export function textWidth(text: string, size = FONT_SIZE): number {
  return [...text].reduce((sum, letter) => sum + (letter > '\u2e7f' ? 1.05 : 0.6) * size, 0);
}

/** The text, cut short if it would be wider than this. */
export function fitted(text: string, width: number, size = FONT_SIZE): string {
  const letters = [...text.slice(0, Math.max(0, Math.ceil(width)))];
  if (textWidth(text, size) <= width) return text;
  while (letters.length > 0 && textWidth(`${letters.join('')}…`, size) > width) letters.pop();
  return `${letters.join('')}…`;
}

/** XML has no way to write most control characters, or half of a surrogate pair. */
function escaped(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function markupOf({ tag, attributes, children }: SvgNode): string {
  const pairs = Object.entries(attributes).map(([name, value]) => ` ${name}="${escaped(`${value}`)}"`);
  const content = children.map((child) => (typeof child === 'string' ? escaped(child) : `\n${markupOf(child)}`));
  return `<${tag}${pairs.join('')}${content.length > 0 ? `>${content.join('')}</${tag}>` : '/>'}`;
}
