// The view "Arrangement": lines and their chambers, beside the zonotope that has a vertex for each chamber.
import { byId, format, html, setText } from '../dom.js';
import { equationOf, lineName, Plane, type Line, type Point } from '../draw/plane.js';
import { Solid } from '../draw/solid.js';
import { Engine, latestOnly } from '../engine/engine.js';

const MOST_LINES = 14;
/** The zonotope's arrows all get about this length, by whole multiples that keep their directions exact. */
const ARROW_LENGTH = 1e6;
/** The plane lies this far above the origin of the zonotope's space. */
const PLANE_HEIGHT = 8;

function randomLine(): Line {
  const point = (): Point => [Math.round(40 * Math.random() - 20), Math.round(30 * Math.random() - 15)];
  const from = point();
  const to = point();
  return Math.hypot(from[0] - to[0], from[1] - to[1]) > 12 ? [from, to] : randomLine();
}

export function startArrangement(): void {
  const lines: Line[] = [
    [
      [-22, 9],
      [22, 3],
    ],
    [
      [-13, 17],
      [3, -17],
    ],
    [
      [-6, -17],
      [16, 17],
    ],
    [
      [-22, -10],
      [21, 15],
    ],
    [
      [22, -12],
      [-21, 16],
    ],
    [
      [-22, -3],
      [22, -7],
    ],
  ];
  const engine = new Engine();
  const solid = new Solid(byId('zonotope'));
  let chambers: string[] = [];
  let corners = new Map<string, string[]>();
  let lit = '';

  const light = (signs: string): void => {
    lit = signs;
    plane.light(signs);
    solid.light(signs);
    const cells = [...signs].map((sign, i) =>
      html('span', { class: sign === '+' ? 'plus' : 'minus', 'data-line': lineName(i) }, sign === '+' ? '+' : '−'),
    );
    byId('chamber-signs').replaceChildren(...cells);
    setText(
      'vertex-note',
      `, at (${corners
        .get(signs)!
        .map((entry) => format(Number((Number(entry) / ARROW_LENGTH).toFixed(1)) + 0))
        .join(', ')})`,
    );
  };

  const update = latestOnly(async () => {
    const drawn = [...lines];
    const equations = drawn.map(equationOf);
    const directions = equations.map(([a, b, c]) => [PLANE_HEIGHT * a, PLANE_HEIGHT * b, c]);
    const generators = directions.map((direction) =>
      direction.map((entry) => entry * Math.round(ARROW_LENGTH / Math.hypot(...direction))),
    );
    const arrangement = { normals: equations.map(([a, b]) => [a, b]), offsets: equations.map(([, , c]) => c) };
    try {
      const found = await engine.run('arrangement', { lines: arrangement, generators });
      chambers = found.chambers;
      corners = new Map(found.vertices.map(({ signs, vertex }) => [signs, vertex]));
      solid.show(directions, found.vertices);
      const hidden = chambers.length - plane.showChambers(drawn, chambers);
      setText('chamber-count', `${chambers.length}`);
      setText('chamber-note', `chambers, of ${format(2 ** drawn.length)} spellings`);
      setText('hidden-note', hidden > 0 ? `${hidden} of the chambers ${hidden > 1 ? 'lie' : 'lies'} out of view.` : '');
      const middle = equations.map(([, , c]) => (c > 0 ? '+' : '-')).join('');
      light([lit, middle].find((signs) => chambers.includes(signs)) ?? chambers[0]);
    } catch (error) {
      setText('arrangement-message', (error as Error).message);
    }
  });

  const rebuild = (): void => {
    byId<HTMLButtonElement>('add-line').disabled = lines.length >= MOST_LINES;
    byId<HTMLButtonElement>('remove-line').disabled = lines.length <= 1;
    plane.rebuild();
    void update();
  };
  const remove = (index: number): void => {
    if (lines.length > 1) lines.splice(index, 1);
    rebuild();
  };
  const plane = new Plane(byId('plane'), lines, {
    moved: update,
    pointed: light,
    removed(index) {
      remove(index);
      document.querySelector<SVGElement>('#plane .current circle')?.focus();
    },
  });

  byId('add-line').addEventListener('click', () => {
    plane.current = lines.push(randomLine()) - 1;
    rebuild();
  });
  byId('remove-line').addEventListener('click', () => remove(plane.current));
  byId('next-chamber').addEventListener('click', () => light(chambers[(chambers.indexOf(lit) + 1) % chambers.length]));
  rebuild();
}
