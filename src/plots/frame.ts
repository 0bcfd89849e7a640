// The axes of a chart: their scales, ticks and titles, and the area between them.
import { scaleLinear, type ScaleLinear } from 'd3-scale';
import type { FigureAxis } from '../types.js';
import type { Extent } from './extent.js';
import { fitted, FONT_SIZE, node, textWidth, type Attributes, type Palette, type SvgNode } from './svg.js';

export type Axis = FigureAxis & { extent: Extent };

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Frame {
  /** The grid, the ticks and the titles. */
  nodes: SvgNode[];
  /** An element for the marks, which cuts off what lies outside the axes. */
  area: SvgNode;
  x: ScaleLinear<number, number>;
  y: ScaleLinear<number, number>;
}

interface Ticks {
  values: number[];
  labels: string[];
  title: string;
}

const GAP = 6;
const TITLE_ROOM = FONT_SIZE + 10;
const PIXELS_PER_TICK = { across: 70, up: 50 };
/** Longer labels than this are written as distances from a round number, which the title gives. */
const LONGEST_LABEL = 13;
const MOST_LABEL_SHARE = 0.3;

/** Labels have as many digits as tell neighbours apart. Years are whole numbers under 10,000, and get no comma. */
function labelsFor(values: number[], [low, high]: Extent, count: number): string[] {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const style = size >= 1e10 || size < 1e-4 ? '~e' : size < 1e4 ? 'f' : ',f';
  const format = scaleLinear().domain([low, high]).tickFormat(count, style);
  return values.map((value) => (value === 0 ? '0' : format(value)));
}

function ticksOf({ extent, title, labels, isWhole }: Axis, count: number): Ticks {
  if (labels) return { values: [...labels.keys()], labels, title };
  const [low, high] = extent;
  const wanted = isWhole ? Math.max(1, Math.min(count, Math.floor(high - low))) : count;
  const values = scaleLinear()
    .domain(extent)
    .ticks(wanted)
    .filter((value) => !isWhole || Number.isInteger(value));
  const plain = labelsFor(values, extent, wanted);
  if (plain.every(({ length }) => length <= LONGEST_LABEL) || low * high <= 0) return { values, labels: plain, title };

  const [origin] = values;
  const offsets = values.map((value) => value - origin);
  const spelt =
    Math.abs(origin) < 1e21 && Math.abs(origin) >= 1
      ? Math.abs(origin).toLocaleString('en-US', { maximumSignificantDigits: 15 })
      : `${Math.abs(origin)}`;
  return {
    values,
    labels: labelsFor(offsets, [low - origin, high - origin], wanted),
    title: `${title} ${origin < 0 ? '+' : '−'} ${spelt}`,
  };
}

const widest = (labels: string[]): number => Math.max(0, ...labels.map((label) => textWidth(label)));

/** As many ticks as have room for their labels side by side, but at least two if there can be. */
function ticksAcross(axis: Axis, width: number): Ticks {
  let count = Math.max(2, Math.round(width / PIXELS_PER_TICK.across));
  let ticks = ticksOf(axis, count);
  const isCrowded = ({ values, labels }: Ticks): boolean =>
    (width * (values[1] - values[0])) / (axis.extent[1] - axis.extent[0]) < widest(labels) + 2 * GAP;
  while (isCrowded(ticks) && count > 1) {
    count--;
    const fewer = ticksOf(axis, count);
    if (fewer.values.length >= 2) ticks = fewer;
  }
  return ticks;
}

export const pixels = (value: number): number => Math.round(10 * value) / 10;

/** Lays the axes out within a box, with margins as wide as their labels need. */
export function frameOf(box: Box, across: Axis, up: Axis, palette: Palette): Frame {
  const top = box.top + GAP;
  const bottom = box.top + box.height - TITLE_ROOM - FONT_SIZE - GAP;
  const upTicks = ticksOf(up, Math.max(2, Math.round((bottom - top) / PIXELS_PER_TICK.up)));
  const upLabels = upTicks.labels.map((label) => fitted(label, MOST_LABEL_SHARE * box.width));
  const left = pixels(box.left + (upTicks.title ? TITLE_ROOM : 0) + widest(upLabels) + GAP);
  const right = box.left + box.width - GAP;
  const acrossTicks = ticksAcross(across, right - left);
  const x = scaleLinear().domain(across.extent).range([left, right]);
  const y = scaleLinear().domain(up.extent).range([bottom, top]);

  const grid = [
    ...upTicks.values.map((value) => `M${left} ${pixels(y(value))}H${right}`),
    ...acrossTicks.values.map((value) => `M${pixels(x(value))} ${top}V${bottom}`),
  ];
  const text = (content: string, attributes: Attributes): SvgNode =>
    node('text', { 'text-anchor': 'middle', fill: palette.ink, ...attributes }, content);
  // A label at either end is moved in as far as it must be to stay within the box.
  const within = (centre: number, label: string): number =>
    pixels(Math.max(box.left + textWidth(label) / 2, Math.min(right + GAP - textWidth(label) / 2, centre)));
  const acrossTitle = fitted(acrossTicks.title, box.width);
  const nodes = [
    node('path', { d: grid.join(''), stroke: palette.grid, fill: 'none' }),
    ...upLabels.map((label, t) =>
      text(label, { class: 'tick up', x: left - GAP, y: pixels(y(upTicks.values[t]) + 4), 'text-anchor': 'end' }),
    ),
    ...acrossTicks.labels.map((label, t) =>
      text(label, { class: 'tick across', x: within(x(acrossTicks.values[t]), label), y: bottom + FONT_SIZE + 4 }),
    ),
    text(acrossTitle, { x: within((left + right) / 2, acrossTitle), y: box.top + box.height - 4 }),
    text(fitted(upTicks.title, bottom - top), {
      transform: `translate(${box.left + FONT_SIZE} ${pixels((top + bottom) / 2)}) rotate(-90)`,
    }),
  ];
  const size = { width: pixels(right - left), height: bottom - top };
  const area = node('svg', { x: left, y: top, ...size, viewBox: `${left} ${top} ${size.width} ${size.height}` });
  return { nodes, area, x, y };
}
