// Draws the charts of the views "Solve" and "Your table".
import type { FeatureBox, Progress } from 'topes';
import { format, svg } from '../dom.js';
import type { Subset } from '../engine/jobs.js';

interface Axis {
  low: number;
  high: number;
  title: string;
}

const MARGIN = { left: 62, right: 14, top: 10, bottom: 38 };

function axisOver(values: number[], title: string, padding = 0.05): Axis {
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const room = (high - low) * padding || Math.abs(high) * padding || (high > low ? 0 : 1);
  return { low: low - room, high: high + room, title };
}

function ticksOf({ low, high }: Axis, count: number): number[] {
  const rough = (high - low) / count;
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough)!;
  return Array.from({ length: count + 1 }, (_, i) => (Math.ceil(low / step) + i) * step).filter((tick) => tick <= high);
}

const tickText = (value: number): string =>
  Math.abs(value) >= 1e5 && Math.abs(value) < 1e15
    ? value.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 4 })
    : format(value, Math.abs(value) < 1e15 ? 5 : 2);

/** Draws the axes at the chart's real width, so that text keeps its size on a phone. */
function frame(
  root: SVGSVGElement,
  height: number,
  across: Axis,
  up: Axis,
): { at(x: number, y: number): string; area: SVGElement } {
  const width = root.clientWidth || 480;
  const wide = width - MARGIN.left - MARGIN.right;
  const tall = height - MARGIN.top - MARGIN.bottom;
  const toX = (x: number): number => MARGIN.left + (wide * (x - across.low)) / (across.high - across.low);
  const toY = (y: number): number => MARGIN.top + (tall * (up.high - y)) / (up.high - up.low);
  const area = svg('svg', {
    x: MARGIN.left,
    y: MARGIN.top,
    width: wide,
    height: tall,
    viewBox: `${MARGIN.left} ${MARGIN.top} ${wide} ${tall}`,
  });
  root.setAttribute('viewBox', `0 0 ${width} ${height}`);
  root.replaceChildren(
    ...ticksOf(up, Math.round(tall / 45)).flatMap((tick) => [
      svg('line', { class: 'grid', x1: MARGIN.left, x2: MARGIN.left + wide, y1: toY(tick), y2: toY(tick) }),
      svg('text', { x: MARGIN.left - 6, y: toY(tick) + 4, 'text-anchor': 'end' }, tickText(tick)),
    ]),
    ...ticksOf(across, Math.round(wide / 60)).map((tick) =>
      svg('text', { x: toX(tick), y: MARGIN.top + tall + 16, 'text-anchor': 'middle' }, tickText(tick)),
    ),
    svg('text', { x: MARGIN.left + wide / 2, y: height - 3, 'text-anchor': 'middle' }, across.title),
    svg('text', { transform: `translate(11 ${MARGIN.top + tall / 2}) rotate(-90)`, 'text-anchor': 'middle' }, up.title),
    area,
  );
  return { at: (x, y) => `${toX(x).toFixed(1)},${toY(y).toFixed(1)}`, area };
}

export function drawClosing(root: SVGSVGElement, history: Progress[]): void {
  const steps = history.filter(
    (step): step is Required<Progress> => step.best !== undefined && step.bound !== undefined,
  );
  if (steps.length === 0) return root.replaceChildren();
  // The first bounds can be far off. They run along the edge, so that the end can be seen.
  const last = steps[steps.length - 1];
  const reach = Math.max(3 * Math.abs(last.best), 4 * Math.abs(last.bound - last.best));
  const values = steps.flatMap(({ best, bound }) => (Math.abs(bound - last.best) <= reach ? [best, bound] : [best]));
  const time = {
    low: steps[0].seconds,
    high: last.seconds + 0.1 * (last.seconds - steps[0].seconds || 0.01),
    title: 'seconds',
  };
  const up = axisOver(values, '', 0.12);
  const { at, area } = frame(root, 190, time, up);
  const clamp = (value: number): number =>
    Math.max(0.98 * up.low + 0.02 * up.high, Math.min(0.98 * up.high + 0.02 * up.low, value));
  const [best, bound] = (['best', 'bound'] as const).map((key) =>
    steps.flatMap((step, i) => [
      at(step.seconds, clamp(step[key])),
      at(steps[i + 1]?.seconds ?? time.high, clamp(step[key])),
    ]),
  );
  area.append(
    svg('polygon', { class: 'gap', points: [...best, ...bound.toReversed()].join(' ') }),
    svg('polyline', { class: 'curve bound', points: bound.join(' ') }),
    svg('polyline', { class: 'curve best', points: best.join(' ') }),
  );
}

export function drawRegions(root: SVGSVGElement, boxes: FeatureBox[]): void {
  const size = ({ low, high }: FeatureBox): number => (high[0] - low[0]) * (high[1] - low[1]);
  const [across, up] = [0, 1].map((j) =>
    axisOver(
      boxes.flatMap(({ low, high }) => [low[j], high[j]]),
      `feature ${j + 1}, scaled`,
      0.04,
    ),
  );
  const { at, area } = frame(root, 260, across, up);
  const whole = (across.high - across.low) * (up.high - up.low);
  // Small boxes lie on top, so what shows of each box is the part that was discarded there.
  for (const box of boxes.toSorted((a, b) => size(b) - size(a) || Number(a.best ?? 0) - Number(b.best ?? 0))) {
    const [[x, y], [right, bottom]] = [at(box.low[0], box.high[1]), at(box.high[0], box.low[1])].map((corner) =>
      corner.split(',').map(Number),
    );
    const style = `--hue: ${Math.max(15, 235 + 19 * Math.log2(size(box) / whole))}`;
    area.append(
      box.best
        ? svg('circle', { class: 'mark', cx: x, cy: y, r: 6 })
        : svg('rect', { x, y, width: right - x, height: bottom - y, style }),
    );
  }
}

/** The arrows head to tail, in order of their angle to the sum, and the sum itself. */
export function drawArrows(root: SVGSVGElement, arrows: number[][]): void {
  const [x, y] = [0, 1].map((c) => arrows.reduce((sum, arrow) => sum + arrow[c], 0));
  const angle = ([dx, dy]: number[]): number => Math.atan2(x * dy - y * dx, x * dx + y * dy);
  const corners = [[0, 0]];
  for (const [dx, dy] of arrows.toSorted((a, b) => angle(a) - angle(b)))
    corners.push([corners.at(-1)![0] + dx, corners.at(-1)![1] + dy]);
  const { at, area } = frame(
    root,
    260,
    axisOver(
      corners.map(([own]) => own),
      'across',
    ),
    axisOver(
      corners.map(([, own]) => own),
      'up',
    ),
  );
  const stride = Math.ceil(corners.length / 24);
  const head = svg(
    'marker',
    { id: 'head', viewBox: '0 0 4 4', refX: 4, refY: 2, orient: 'auto', markerWidth: 4, markerHeight: 4 },
    svg('path', { d: 'M0 0L4 2L0 4z', fill: 'context-stroke' }),
  );
  const shown = corners.filter((_, place) => place % stride === 0 || place === arrows.length);
  area.append(
    head,
    svg('polyline', {
      class: 'curve best',
      points: shown.map(([a, b]) => at(a, b)).join(' '),
      'marker-mid': 'url(#head)',
    }),
    svg('polyline', { class: 'curve bound', points: `${at(0, 0)} ${at(x, y)}`, 'marker-end': 'url(#head)' }),
  );
}

export function drawScatter(root: SVGSVGElement, { a, b, result, kept, all, classes }: Subset, titles: string[]): void {
  const across = axisOver(a, titles[0]);
  const up = axisOver(b, titles[1]);
  const { at, area } = frame(root, Math.max(280, Math.min(430, 0.6 * root.clientWidth)), across, up);
  const chosen = new Set(result.selected);
  // One path for many points, since a table may have tens of thousands.
  const points = (wanted: boolean): string =>
    [
      ...new Set(
        a.flatMap((x, row) =>
          (classes ? classes[row] === 1 : chosen.has(row)) === wanted ? [`M${at(x, b[row])}h0`] : [],
        ),
      ),
    ].join('');
  area.append(
    svg('path', { class: 'points out', d: points(false) }),
    svg('path', { class: 'points best', d: points(true) }),
  );
  const marks = classes
    ? [...chosen].map((row) => [a[row], b[row]])
    : (result.clusters ?? []).map(({ centre }) => centre);
  for (const [x, y] of marks.slice(0, 2000))
    area.append(svg('circle', { class: 'mark', r: 6, transform: `translate(${at(x, y)})` }));
  if (result.witness) {
    const [p, q, r] = result.witness.map(Number);
    const flat = Math.abs(q) * (up.high - up.low) >= Math.abs(p) * (across.high - across.low);
    const ends = flat
      ? [across.low, across.high].map((x) => at(x, -(p * x + r) / q))
      : [up.low, up.high].map((y) => at(-(q * y + r) / p, y));
    if (p || q) area.append(svg('polyline', { class: 'curve best', points: ends.join(' ') }));
  }
  for (const [{ line }, kind] of [
    [all, 'out'],
    [kept, 'best'],
  ] as const) {
    const ends = line && [across.low, across.high].map((x) => at(x, line.intercept + line.slope * x));
    if (ends) area.append(svg('polyline', { class: `curve ${kind}`, points: ends.join(' ') }));
  }
}
