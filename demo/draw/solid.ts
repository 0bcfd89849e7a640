// Draws a zonotope in three dimensions, and lets the user turn it.
import { mat4, quat, vec3 } from 'gl-matrix';
import type { ZonotopeVertex } from 'topes';
import { ARROWS, svg } from '../dom.js';

interface Face {
  normal: vec3;
  corners: vec3[];
  signs: string[];
}

const EYE: vec3 = [0, 0, 5];
const CAMERA = mat4.multiply(
  mat4.create(),
  mat4.perspective(mat4.create(), 0.415, 1, 1, 10),
  mat4.lookAt(mat4.create(), EYE, [0, 0, 0], [0, 1, 0]),
);
const LIGHT = vec3.normalize(vec3.create(), [-1, 2, 2]);
const HALF_HEIGHT = 20;

/** In plain numbers, which hold these integers exactly. */
function cross([a, b, c]: number[], [d, e, f]: number[]): number[] {
  return [b * f - c * e, c * d - a * f, a * e - b * d];
}

/** Two directions span a pair of faces. Their corners agree with the face's normal on every other direction. */
function facesOf(directions: number[][], corners: Map<string, vec3>): Face[] {
  const faces = new Map<string, Face>();
  for (const normal of directions.flatMap((first) => directions.map((second) => cross(first, second)))) {
    const sides = directions.map((direction) => '-0+'[Math.sign(vec3.dot(normal, direction)) + 1]);
    if (normal.every((entry) => entry === 0) || faces.has(sides.join(''))) continue;
    const signs = [...corners.keys()].filter((own) => sides.every((side, i) => side === '0' || side === own[i]));
    const points = signs.map((own) => corners.get(own)!);
    const centre = points.reduce((sum, point) => vec3.scaleAndAdd(sum, sum, point, 1 / points.length), vec3.create());
    const unit = vec3.normalize(vec3.create(), normal);
    const across = vec3.subtract(vec3.create(), points[0], centre);
    const up = vec3.cross(vec3.create(), unit, across);
    const angle = (point: vec3): number => {
      const spoke = vec3.subtract(vec3.create(), point, centre);
      return Math.atan2(vec3.dot(spoke, up), vec3.dot(spoke, across));
    };
    // A flat zonotope's two faces have the same sides, and it is drawn from both.
    const key = sides.every((side) => side === '0') ? `${normal.map(Math.sign)}` : sides.join('');
    faces.set(key, { normal: unit, signs, corners: points.sort((a, b) => angle(a) - angle(b)) });
  }
  return [...faces.values()];
}

/** The zonotope, which turns under the pointer. */
export class Solid {
  private readonly turn = quat.fromEuler(quat.create(), -20, 25, 0);
  private corners = new Map<string, vec3>();
  private faces: Face[] = [];
  private lit = '';

  constructor(private readonly root: SVGSVGElement) {
    root.addEventListener('pointerdown', (down) => {
      let last = down;
      root.setPointerCapture(down.pointerId);
      root.onpointermove = (event) => {
        this.rotate((event.clientX - last.clientX) / 2, (event.clientY - last.clientY) / 2);
        last = event;
      };
    });
    root.addEventListener('lostpointercapture', () => (root.onpointermove = null));
    root.addEventListener('keydown', (event) => {
      const step = ARROWS[event.key];
      if (!step) return;
      event.preventDefault();
      this.rotate(10 * step[0], 10 * step[1]);
    });
  }

  show(directions: number[][], vertices: ZonotopeVertex[]): void {
    const points = vertices.map(({ vertex }) => vertex.map(Number));
    const radius = Math.max(...points.map((point) => vec3.length(point)));
    this.corners = new Map(vertices.map(({ signs }, v) => [signs, vec3.scale(vec3.create(), points[v], 1 / radius)]));
    this.faces = facesOf(directions, this.corners);
  }

  light(signs: string): void {
    this.lit = signs;
    this.draw();
  }

  private rotate(right: number, down: number): void {
    quat.normalize(this.turn, quat.multiply(this.turn, quat.fromEuler(quat.create(), down, right, 0), this.turn));
    this.draw();
  }

  private draw(): void {
    // The plane's y points down the screen, and the camera's up.
    const turned = (point: vec3): vec3 => vec3.transformQuat(vec3.create(), [point[0], -point[1], point[2]], this.turn);
    const onScreen = (point: vec3): [number, number] => {
      const [x, y] = vec3.transformMat4(vec3.create(), turned(point), CAMERA);
      return [HALF_HEIGHT * x, -HALF_HEIGHT * y];
    };
    const front = this.faces.filter(
      ({ normal, corners }) => vec3.dot(turned(normal), vec3.subtract(vec3.create(), EYE, turned(corners[0]))) > 0,
    );
    const shapes = front.map(({ normal, corners, signs }) => {
      const hue = signs.includes(this.lit) ? 24 : 180 + 25 * normal[0];
      const shade = 18 * vec3.dot(turned(normal), LIGHT) - 12;
      return svg('polygon', { points: corners.map(onScreen).join(' '), style: `--hue: ${hue}; --shade: ${shade}%` });
    });
    const corner = this.corners.get(this.lit);
    if (corner) {
      const [cx, cy] = onScreen(corner);
      shapes.push(
        svg('circle', { cx, cy, r: 0.9, class: front.some(({ signs }) => signs.includes(this.lit)) ? '' : 'behind' }),
      );
    }
    this.root.replaceChildren(...shapes);
  }
}
