// Draws one series within a frame. Each is one path, since a table may have a million rows.
import type { Series } from '../types.js';
import { pixels, type Frame } from './frame.js';
import { node, type Attributes, type Palette, type SvgNode } from './svg.js';

type Points = Exclude<Series, { shape: 'line' }>;
type Line = Extract<Series, { shape: 'line' }>;

/** Dots shrink as they crowd, between these diameters. */
const DOT = { largest: 7, smallest: 2, pixelsAtLargest: 700 };
/** Rings among more points than this would hide them. */
const MOST_RINGS = 1000;
const ARROW = 5;

export function dotSize(pointCount: number, area: number): number {
  const room = area / pointCount / DOT.pixelsAtLargest;
  return pixels(Math.max(DOT.smallest, DOT.largest * Math.min(1, room ** 0.25)));
}

export const isDrawn = (series: Series): boolean =>
  series.shape === 'line' || (series.x.length > 0 && (series.shape !== 'rings' || series.x.length <= MOST_RINGS));

export function styleOf(series: Series, dot: number, palette: Palette): Attributes {
  const common = { fill: 'none', stroke: palette[series.tone] };
  if (series.shape === 'dots') {
    const opacity = series.strength === undefined ? 0.75 : pixels(0.1 + 0.9 * series.strength);
    return { ...common, 'stroke-width': dot, 'stroke-linecap': 'round', opacity };
  }
  if (series.shape === 'line' && series.tone === 'muted')
    return { ...common, 'stroke-width': 1.5, 'stroke-dasharray': '6 4' };
  return { ...common, 'stroke-width': series.shape === 'rings' ? 1.2 : series.shape === 'crosses' ? 3 : 2 };
}

/** The path of one mark of this shape, after a move to its centre. */
export function glyphOf(shape: Series['shape'], dot: number): string {
  const radius = pixels(dot / 2 + 2.5);
  if (shape === 'dots') return 'h0';
  if (shape === 'rings')
    return `m${-radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
  return shape === 'crosses' ? 'm-6 -6l12 12m0 -12l-12 12' : 'm-8 0h16';
}

/** A triangle that points along (dx, dy), with its tip at the edge. */
export function arrowAt(x: number, y: number, dx: number, dy: number): string {
  const length = Math.hypot(dx, dy);
  const [u, v] = [dx, dy].map((part) => (ARROW * part) / length);
  const corner = (side: number): string => `${pixels(x - 2 * u + side * v)} ${pixels(y - 2 * v - side * u)}`;
  return `M${pixels(x)} ${pixels(y)}L${corner(1)}L${corner(-1)}z`;
}

/** The ends of the line, on the edges of the frame that it crosses more steeply. */
function pathOfLine({ through, along }: Line, { x, y }: Frame): string {
  const across = x.domain();
  const up = y.domain();
  const isFlat = Math.abs(along[0] / (across[1] - across[0])) >= Math.abs(along[1] / (up[1] - up[0]));
  const ends = isFlat
    ? across.map((end) => [x(end), y(through[1] + ((end - through[0]) * along[1]) / along[0])])
    : up.map((end) => [x(through[0] + ((end - through[1]) * along[0]) / along[1]), y(end)]);
  return ends.flat().every((end) => Math.abs(end) < 1e6)
    ? `M${ends.map((end) => end.map(pixels).join(' ')).join('L')}`
    : '';
}

/** Points on the same half pixel are drawn once. Those beyond the axes become arrows at the edge, and are counted. */
function pathsOfPoints(
  series: Points,
  { x, y }: Frame,
  dot: number,
): { inside: string; arrows: string; beyond: number } {
  const [left, right] = x.range();
  const [bottom, top] = y.range();
  const glyph = glyphOf(series.shape, dot);
  const inside = new Set<string>();
  const arrows = new Set<string>();
  let beyond = 0;
  series.x.forEach((own, i) => {
    const across = Math.round(2 * x(own)) / 2;
    const up = Math.round(2 * y(series.y[i])) / 2;
    const dx = Number(across > right) - Number(across < left);
    const dy = Number(up > bottom) - Number(up < top);
    if (Number.isNaN(across) || Number.isNaN(up)) return;
    if (dx === 0 && dy === 0) return void inside.add(`M${across} ${up}${glyph}`);
    if (series.shape !== 'dots') return;
    beyond++;
    const edge = [Math.max(left + ARROW * Number(!dx), Math.min(right, across)), Math.max(top, Math.min(bottom, up))];
    arrows.add(arrowAt(Math.round(edge[0]), Math.round(edge[1]), dx, dy));
  });
  return { inside: [...inside].join(''), arrows: [...arrows].join(''), beyond };
}

export function marksOf(
  series: Series,
  frame: Frame,
  dot: number,
  palette: Palette,
): { nodes: SvgNode[]; beyond: number } {
  const path = (d: string): SvgNode => node('path', { class: series.shape, ...styleOf(series, dot, palette), d });
  if (series.shape === 'line') return { nodes: [path(pathOfLine(series, frame))], beyond: 0 };
  if (series.shape === 'curve') {
    const corners = series.x.map((own, i) => `${pixels(frame.x(own))} ${pixels(frame.y(series.y[i]))}`);
    return { nodes: [path(`M${corners.join('L')}`)], beyond: 0 };
  }
  const { inside, arrows, beyond } = pathsOfPoints(series, frame, dot);
  const pinned = beyond > 0 ? [node('path', { class: 'beyond', fill: palette[series.tone], d: arrows })] : [];
  return { nodes: [path(inside), ...pinned], beyond };
}
