// Lets a visitor drag, add and remove the points of a scatter plot, by pointer or by keyboard.
import type { Figure } from 'topes';
import type { Canvas, Extent, Frame } from '../../src/plots/index.js';
import { ARROWS, svg } from '../dom.js';
import { showFigure } from '../draw/figure.js';

/** Rows are those of the table. A new point is the table's last row. */
export interface Edits {
  move(row: number, x: number, y: number): void;
  add(x: number, y: number): void;
  remove(row: number): void;
  onChoice(hasChosen: boolean): void;
}

interface Point {
  row: number;
  x: number;
  y: number;
}

/** In pixels. */
const REACH = { mouse: 9, finger: 20 };
const LEAST_DRAG = 3;
const KEY_STEP = 8;

/** A value with no more digits than the pixels of its axis can tell apart. */
function valueAt(scale: Frame['x'], pixel: number): number {
  const [first, last] = scale.range().toSorted((a, b) => a - b);
  const within = Math.max(first, Math.min(last, pixel));
  const step = 10 ** Math.floor(Math.log10(Math.abs(scale.invert(within + 1) - scale.invert(within))));
  const value = scale.invert(within);
  return step > 0 ? Number((Math.round(value / step) * step).toPrecision(15)) : value;
}

export class PointEditor {
  private figure?: Figure;
  private frame?: Frame;
  private points: Point[] = [];
  private chosen?: Point;
  /** Where the pointer went down, while it is down. */
  private press?: { x: number; y: number; isDragging: boolean };
  /** From the first edit on the axes hold still, so that a point stays under the pointer. */
  private extents?: Canvas['extents'];
  private rowCount = 0;

  constructor(
    private readonly root: SVGSVGElement,
    private readonly edits: Edits,
  ) {
    root.addEventListener('pointerdown', (event) => this.onDown(event));
    root.addEventListener('pointermove', (event) => this.onMove(event));
    root.addEventListener('pointerup', (event) => this.onUp(event));
    root.addEventListener('pointercancel', () => (this.press = undefined));
    root.addEventListener('keydown', (event) => this.onKey(event));
    addEventListener('resize', () => this.draw());
  }

  /**
   * `rows` has the row of each of the figure's points. It is left out for an answer that later edits have overtaken, whose
   * rows may have other numbers by now.
   */
  show(figure: Figure, table?: { rows: number[]; rowCount: number }): void {
    this.figure = figure;
    if (table) {
      const { x = [], y = [] } = figure.points ?? {};
      this.points = x.map((own, item) => ({ row: table.rows[item], x: own, y: y[item] }));
      this.rowCount = table.rowCount;
      this.choose(this.points.find(({ row }) => row === this.chosen?.row));
    }
    this.draw();
  }

  /** Takes the last answer away and keeps the points, so that an edit which leaves no answer can be undone by hand. */
  showPointsAlone(): void {
    if (!this.figure) return;
    const [x, y] = (['x', 'y'] as const).map((key) => this.points.map((point) => point[key]));
    this.show({ ...this.figure, series: [{ shape: 'dots', label: '', tone: 'muted', x, y }] });
  }

  /** For another table, or other columns of it. */
  reset(): void {
    this.figure = undefined;
    this.frame = undefined;
    this.extents = undefined;
    this.points = [];
    this.choose(undefined);
    this.root.replaceChildren();
  }

  removeChosen(): void {
    const { chosen } = this;
    if (!chosen) return;
    this.points = this.points.filter((point) => point !== chosen);
    for (const point of this.points) point.row -= Number(point.row > chosen.row);
    this.rowCount--;
    this.choose(undefined);
    // The point may have been an outlier, which the axes no longer need to show.
    this.extents = undefined;
    this.edits.remove(chosen.row);
  }

  private draw(): void {
    if (!this.figure) return;
    this.frame = showFigure(this.root, this.figure, this.extents);
    this.markChosen();
  }

  /** Where a point is drawn. One beyond the axes is at their edge. */
  private pixelOf({ x, y }: Point): [number, number] {
    const { frame } = this;
    const within = (value: number, [first, last]: number[]): number =>
      Math.max(Math.min(first, last), Math.min(Math.max(first, last), value));
    return [within(frame!.x(x), frame!.x.range()), within(frame!.y(y), frame!.y.range())];
  }

  private markChosen(): void {
    this.root.querySelector('.chosen')?.remove();
    if (!this.chosen || !this.frame) return;
    const [cx, cy] = this.pixelOf(this.chosen);
    this.root.append(svg('circle', { class: 'chosen', cx, cy, r: 9 }));
  }

  private choose(point: Point | undefined): void {
    this.chosen = point;
    this.edits.onChoice(point !== undefined);
    this.markChosen();
  }

  private holdAxes({ x, y }: Frame): void {
    this.extents = { x: x.domain() as Extent, y: y.domain() as Extent };
  }

  private moveChosen(across: number, up: number): void {
    const { chosen, frame } = this;
    if (!chosen || !frame) return;
    this.holdAxes(frame);
    chosen.x = valueAt(frame.x, across);
    chosen.y = valueAt(frame.y, up);
    this.markChosen();
    this.edits.move(chosen.row, chosen.x, chosen.y);
  }

  private addAt(across: number, up: number): void {
    const { frame } = this;
    if (!frame || this.points.length === 0) return;
    this.holdAxes(frame);
    const point = { row: this.rowCount, x: valueAt(frame.x, across), y: valueAt(frame.y, up) };
    this.rowCount++;
    this.points.push(point);
    this.choose(point);
    this.edits.add(point.x, point.y);
  }

  private placeOf({ clientX, clientY }: PointerEvent): DOMPoint {
    return new DOMPoint(clientX, clientY).matrixTransform(this.root.getScreenCTM()!.inverse());
  }

  private onDown(event: PointerEvent): void {
    if (!this.frame || event.button !== 0) return;
    const { x, y } = this.placeOf(event);
    let nearest: Point | undefined;
    let least = event.pointerType === 'touch' ? REACH.finger : REACH.mouse;
    for (const point of this.points) {
      const [across, up] = this.pixelOf(point);
      const distance = Math.hypot(across - x, up - y);
      if (distance > least) continue;
      nearest = point;
      least = distance;
    }
    this.choose(nearest);
    this.press = { x, y, isDragging: false };
    this.root.setPointerCapture(event.pointerId);
  }

  private onMove(event: PointerEvent): void {
    const { press } = this;
    if (!press) return;
    const { x, y } = this.placeOf(event);
    press.isDragging ||= Math.hypot(x - press.x, y - press.y) > LEAST_DRAG;
    if (press.isDragging) this.moveChosen(x, y);
  }

  /** A click between the axes that is on no point adds one. */
  private onUp(event: PointerEvent): void {
    const { press, frame } = this;
    this.press = undefined;
    if (!press || !frame || press.isDragging || this.chosen) return;
    const { x, y } = this.placeOf(event);
    const isBetween = (value: number, [first, last]: number[]): boolean => (value - first) * (value - last) <= 0;
    if (isBetween(x, frame.x.range()) && isBetween(y, frame.y.range())) this.addAt(x, y);
  }

  private onKey(event: KeyboardEvent): void {
    const { chosen, points, frame } = this;
    const arrow = ARROWS[event.key];
    const middle = (scale: Frame['x']): number => (scale.range()[0] + scale.range()[1]) / 2;
    if (!frame) return;
    if (event.key === 'Delete' || event.key === 'Backspace') this.removeChosen();
    else if (event.key === ' ') this.choose(points[(points.indexOf(chosen!) + 1) % points.length]);
    else if (event.key === '+') this.addAt(middle(frame.x), middle(frame.y));
    else if (arrow && chosen) {
      const [across, up] = this.pixelOf(chosen);
      this.moveChosen(across + KEY_STEP * arrow[0], up + KEY_STEP * arrow[1]);
    } else return;
    event.preventDefault();
  }
}
