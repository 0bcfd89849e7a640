// Draws the charts of the view "Solve" that follow a search.
import type { FeatureBox, Progress } from 'topes';
import { frameOf, padded, rangeOf, type Axis } from '../../src/plots/index.js';
import { svg } from '../dom.js';
import { PALETTE, toElement, widthOf } from './figure.js';

const axisOver = (values: number[], title: string, padding?: number): Axis => ({
  extent: padded(rangeOf(values), padding),
  title,
});

function frame(
  root: SVGSVGElement,
  height: number,
  across: Axis,
  up: Axis,
): { at(x: number, y: number): string; area: SVGElement } {
  const width = widthOf(root);
  const { nodes, x: toX, y: toY, ...rest } = frameOf({ left: 0, top: 0, width, height }, across, up, PALETTE);
  const area = toElement(rest.area);
  root.setAttribute('viewBox', `0 0 ${width} ${height}`);
  root.replaceChildren(...nodes.map(toElement), area);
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
  const start = steps[0].seconds;
  const end = last.seconds + 0.1 * (last.seconds - start || 0.01);
  const up = axisOver(values, '', 0.12);
  const { at, area } = frame(root, 190, { extent: [start, end], title: 'seconds' }, up);
  const [low, high] = up.extent;
  const clamp = (value: number): number =>
    Math.max(0.98 * low + 0.02 * high, Math.min(0.98 * high + 0.02 * low, value));
  const [best, bound] = (['best', 'bound'] as const).map((key) =>
    steps.flatMap((step, i) => [
      at(step.seconds, clamp(step[key])),
      at(steps[i + 1]?.seconds ?? end, clamp(step[key])),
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
  const whole = (across.extent[1] - across.extent[0]) * (up.extent[1] - up.extent[0]);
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
