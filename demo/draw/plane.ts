// Draws lines in the plane and their chambers, and lets the user move the lines.
import { ARROWS, svg } from '../dom.js';

export type Point = [number, number];
/** Two distinct points of the integer grid, so that lines can meet, or be parallel, exactly. */
export type Line = [Point, Point];

const HALF_WIDTH = 25;
const HALF_HEIGHT = 20;
const FRAME: Point[] = [
  [-HALF_WIDTH, -HALF_HEIGHT],
  [HALF_WIDTH, -HALF_HEIGHT],
  [HALF_WIDTH, HALF_HEIGHT],
  [-HALF_WIDTH, HALF_HEIGHT],
];

export const lineName = (index: number): string => String.fromCharCode(65 + index);

/** a, b and c of a x + b y + c = 0. */
export function equationOf([[x1, y1], [x2, y2]]: Line): [number, number, number] {
  return [y1 - y2, x2 - x1, x1 * y2 - x2 * y1];
}

/** The part of the frame on the given side of each line. */
function outline(lines: Line[], signs: string): Point[] {
  return lines.reduce((polygon, line, i) => {
    const [a, b, c] = equationOf(line);
    const height = ([x, y]: Point): number => (signs[i] === '+' ? 1 : -1) * (a * x + b * y + c);
    return polygon.flatMap((from, corner): Point[] => {
      const to = polygon[(corner + 1) % polygon.length];
      const share = height(from) / (height(from) - height(to));
      const crossing: Point[] =
        height(from) * height(to) < 0
          ? [[from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]]
          : [];
      return height(from) >= 0 ? [from, ...crossing] : crossing;
    });
  }, FRAME);
}

/** Neighbouring chambers differ in one sign, and so in colour. */
function hueOf(signs: string): number {
  return 20 + ([...signs].reduce((sum, sign, i) => sum + (sign === '+' ? 47 + ((i * 29) % 60) : 0), 0) % 220);
}

interface Listeners {
  moved(): void;
  removed(index: number): void;
  pointed(signs: string): void;
}

/** The lines, which the visitor moves, over their chambers. */
export class Plane {
  /** The line last touched. */
  current = 0;
  private readonly tiles = svg('g');
  private readonly strokes = svg('g');

  constructor(
    private readonly root: SVGSVGElement,
    private readonly lines: Line[],
    private readonly listeners: Listeners,
  ) {
    root.append(this.tiles, this.strokes);
  }

  /** Returns how many of the chambers are in view. */
  showChambers(lines: Line[], chambers: string[]): number {
    const visible = chambers
      .map((signs) => ({ signs, corners: outline(lines, signs) }))
      .filter(({ corners }) => corners.length > 2);
    this.tiles.replaceChildren(
      ...visible.map(({ signs, corners }) => {
        const tile = svg('polygon', {
          points: corners.join(' '),
          style: `--hue: ${hueOf(signs)}`,
          'data-signs': signs,
        });
        tile.addEventListener('pointerenter', () => this.listeners.pointed(signs));
        return tile;
      }),
    );
    return visible.length;
  }

  light(signs: string): void {
    for (const tile of this.tiles.children) tile.classList.toggle('lit', tile.getAttribute('data-signs') === signs);
  }

  /** After a line was added or removed. */
  rebuild(): void {
    this.current = Math.min(this.current, this.lines.length - 1);
    this.strokes.replaceChildren(
      ...this.lines.map((_, index) => {
        const dots = [0, 1].map((end) => {
          const label = `Line ${lineName(index)}, point ${end + 1}`;
          return this.movable(svg('circle', { r: 0.85, tabindex: 0, role: 'button', 'aria-label': label }), index, [
            end,
          ]);
        });
        const grip = this.movable(svg('line', { class: 'grip' }), index, [0, 1]);
        return svg(
          'g',
          {},
          grip,
          svg('line', { class: 'stroke' }),
          ...dots,
          svg('text', {}, lineName(index)),
          svg('text', { class: 'side' }, '+'),
        );
      }),
    );
    this.place();
  }

  private place(): void {
    this.lines.forEach(([[x1, y1], [x2, y2]], index) => {
      const group = this.strokes.children[index];
      const far = 80 / Math.hypot(x2 - x1, y2 - y1);
      const ends = {
        x1: x1 - far * (x2 - x1),
        y1: y1 - far * (y2 - y1),
        x2: x1 + far * (x2 - x1),
        y2: y1 + far * (y2 - y1),
      };
      const side = { x: x2 + (far * (y1 - y2)) / 40, y: y2 + (far * (x2 - x1)) / 40 };
      [ends, ends, { cx: x1, cy: y1 }, { cx: x2, cy: y2 }, { x: x1, y: y1 }, side].forEach((attributes, part) => {
        for (const [name, value] of Object.entries(attributes)) group.children[part].setAttribute(name, `${value}`);
      });
      group.classList.toggle('current', index === this.current);
    });
  }

  private move(index: number, from: Line, ends: number[], [dx, dy]: Point): void {
    const line = from.map(([x, y], end) => (ends.includes(end) ? [x + dx, y + dy] : [x, y])) as Line;
    const inside = line.every(([x, y]) => Math.abs(x) < HALF_WIDTH && Math.abs(y) < HALF_HEIGHT);
    if (!inside || `${line[0]}` === `${line[1]}` || `${line}` === `${this.lines[index]}`) return;
    this.lines[index] = line;
    this.place();
    this.listeners.moved();
  }

  private movable(element: SVGElement, index: number, ends: number[]): SVGElement {
    const select = (): void => {
      this.current = index;
      this.place();
    };
    const at = ({ clientX, clientY }: PointerEvent): DOMPoint =>
      new DOMPoint(clientX, clientY).matrixTransform(this.root.getScreenCTM()!.inverse());
    element.addEventListener('pointerdown', (down) => {
      const from = this.lines[index];
      const origin = at(down);
      select();
      element.setPointerCapture(down.pointerId);
      element.onpointermove = (event) =>
        this.move(index, from, ends, [Math.round(at(event).x - origin.x), Math.round(at(event).y - origin.y)]);
    });
    element.addEventListener('lostpointercapture', () => (element.onpointermove = null));
    if (ends.length > 1) return element;
    element.addEventListener('focus', select);
    element.addEventListener('keydown', (event) => {
      const step = ARROWS[event.key];
      if (step) this.move(index, this.lines[index], ends, step);
      else if (event.key === 'Delete' || event.key === 'Backspace') this.listeners.removed(index);
      else return;
      event.preventDefault();
    });
    return element;
  }
}
