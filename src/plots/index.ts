// Draws the figure of an answer as SVG, for the command and the demo alike.
import type { Figure, FigureAxis, Series } from '../types.js';
import { padded, rangeOf, robustExtent, type Extent } from './extent.js';
import { frameOf, pixels, type Frame } from './frame.js';
import { arrowAt, dotSize, glyphOf, isDrawn, marksOf, styleOf } from './marks.js';
import { fitted, FONT_SIZE, markupOf, node, PRINT, textWidth, type Palette, type SvgNode } from './svg.js';

export { padded, rangeOf, type Extent } from './extent.js';
export { frameOf, type Axis, type Frame } from './frame.js';
export type { Palette, SvgNode } from './svg.js';

export interface Canvas {
  width: number;
  /** Of the axes. The title and the legend add to it. */
  height: number;
  palette: Palette;
  hasTitle?: boolean;
  /** Holds the axes still, as while a point is dragged. */
  extents?: { x: Extent; y: Extent };
}

interface Key {
  label: string;
  glyph(x: number, y: number): SvgNode;
}

const FILE: Canvas = { width: 760, height: 460, palette: PRINT, hasTitle: true };
const MARGIN = 8;
const TITLE_SIZE = 15;
const KEY = { glyph: 22, gap: 14, height: 19, dot: 8 };

function extentOf({ series }: Figure, key: 'x' | 'y', { labels }: FigureAxis): Extent {
  if (labels) return [-0.5, labels.length - 0.5];
  const points = series.filter((own) => own.shape !== 'line');
  // A curve is a result at every point, so none of it is an outlier.
  const curve = points.find(({ shape }) => shape === 'curve');
  if (curve) return padded(rangeOf(curve[key]));
  const isMain = ({ shape, isAside }: (typeof points)[number]): boolean => shape === 'dots' && !isAside;
  const valuesOf = (wanted: boolean): number[][] =>
    points.filter((own) => isMain(own) === wanted).map((own) => own[key]);
  return robustExtent(valuesOf(true), valuesOf(false));
}

/** The keys run on like words. Returns them and the height that they take. */
function legendOf(keys: Key[], top: number, { width, palette }: Canvas): { nodes: SvgNode[]; height: number } {
  let x = MARGIN;
  let y = top + KEY.height / 2;
  const nodes = keys.flatMap(({ label, glyph }) => {
    const text = fitted(label, width - 2 * MARGIN - KEY.glyph);
    const length = KEY.glyph + textWidth(text);
    if (x > MARGIN && x + length > width - MARGIN) {
      x = MARGIN;
      y += KEY.height;
    }
    const left = pixels(x);
    x += length + KEY.gap;
    return [glyph(left + KEY.dot, y), node('text', { x: left + KEY.glyph, y: y + 4, fill: palette.ink }, text)];
  });
  return { nodes, height: Math.ceil(y + KEY.height / 2 - top) };
}

function keyOf(series: Series, palette: Palette): Key {
  const style = styleOf(series, KEY.dot, palette);
  return {
    label: series.label,
    glyph: (x, y) => node('path', { ...style, d: `M${x} ${y}${glyphOf(series.shape, KEY.dot / 2)}` }),
  };
}

/** Returns the drawing's `svg` element, and the frame by which its pixels are values. */
export function drawFigure(figure: Figure, canvas: Canvas): { root: SvgNode; frame: Frame } {
  const { width, height, palette, hasTitle, extents } = canvas;
  const top = hasTitle ? 2 * TITLE_SIZE + MARGIN : 0;
  const across = { ...figure.across, extent: extents?.x ?? extentOf(figure, 'x', figure.across) };
  const up = { ...figure.up, extent: extents?.y ?? extentOf(figure, 'y', figure.up) };
  const frame = frameOf({ left: MARGIN, top, width: width - 2 * MARGIN, height }, across, up, palette);

  const shown = figure.series.filter(isDrawn);
  const pointCount = shown.reduce((count, series) => count + (series.shape === 'dots' ? series.x.length : 0), 0);
  const dot = dotSize(pointCount, width * height);
  const marks = shown.map((series) => marksOf(series, frame, dot, palette));
  frame.area.children.push(...marks.flatMap(({ nodes }) => nodes));

  const keys = shown.filter(({ label }) => label !== '').map((series) => keyOf(series, palette));
  const beyond = marks.reduce((count, own) => count + own.beyond, 0);
  if (beyond > 0) {
    const glyph: Key['glyph'] = (x, y) => node('path', { fill: palette.muted, d: arrowAt(x, y - 5, 0, -1) });
    keys.push({ label: `beyond the axes (${beyond.toLocaleString('en-US')})`, glyph });
  }
  const legend = legendOf(keys, top + height + MARGIN / 2, canvas);
  const whole = { width, height: top + height + legend.height + 1.5 * MARGIN };
  const heading = { x: MARGIN, y: 1.5 * TITLE_SIZE, 'font-size': TITLE_SIZE, 'font-weight': 600, fill: palette.ink };
  const root = node(
    'svg',
    { ...whole, viewBox: `0 0 ${whole.width} ${whole.height}`, 'font-family': 'sans-serif', 'font-size': FONT_SIZE },
    ...(hasTitle
      ? [
          node('title', {}, figure.title),
          node('rect', { ...whole, fill: palette.paper }),
          node('text', heading, fitted(figure.title, width - 2 * MARGIN, 0.9 * TITLE_SIZE)),
        ]
      : []),
    ...frame.nodes,
    frame.area,
    ...legend.nodes,
  );
  return { root, frame };
}

/** The figure as the text of an SVG file. */
export function svgFileOf(figure: Figure): string {
  const { root } = drawFigure(figure, FILE);
  return `${markupOf({ ...root, attributes: { xmlns: 'http://www.w3.org/2000/svg', ...root.attributes } })}\n`;
}
