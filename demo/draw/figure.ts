// Shows the figure of an answer in the page, as src/plots draws it for the command.
import type { Figure } from 'topes';
import { drawFigure, type Canvas, type Frame, type Palette, type SvgNode } from '../../src/plots/index.js';
import { svg } from '../dom.js';

/** The page's own colours, which follow its light or dark theme. */
export const PALETTE: Palette = {
  paper: 'var(--card)',
  ink: 'var(--soft)',
  grid: 'var(--rule)',
  main: 'var(--best)',
  other: 'var(--bound)',
  muted: 'var(--soft)',
  mark: 'var(--ink)',
};

export function toElement({ tag, attributes, children }: SvgNode): SVGElement {
  return svg(tag, attributes, ...children.map((child) => (typeof child === 'string' ? child : toElement(child))));
}

/** Charts are drawn at their real width, so that text keeps its size on a phone. */
export const widthOf = (root: SVGSVGElement): number => root.clientWidth || 480;

export function showFigure(root: SVGSVGElement, figure: Figure, extents?: Canvas['extents']): Frame {
  const width = widthOf(root);
  const height = Math.round(Math.max(280, Math.min(430, 0.6 * width)));
  const drawn = drawFigure(figure, { width, height, palette: PALETTE, extents });
  root.setAttribute('viewBox', `${drawn.root.attributes.viewBox}`);
  root.replaceChildren(...toElement(drawn.root).children);
  return drawn.frame;
}
