// Draws the growth of time with size as SVG.
export interface Series {
  label: string;
  dashed: boolean;
  points: [number, number][];
}

const COLOURS = ['#0d7377', '#2f6fb7', '#7a4fb0', '#b83b7e', '#c2481c'];
const LEFT = 64;
const TOP = 16;
const WIDTH = 460;
const HEIGHT = 300;
/** Powers of ten at the ends of each axis. */
const ITEMS = [1, 5];
const SECONDS = [-4, 1];

/** Seconds against items, both on logarithmic axes. */
export function growthPlot(series: Series[]): string {
  const share = (value: number, [low, high]: number[]): number => (Math.log10(value) - low) / (high - low);
  const x = (items: number): number => Math.round(LEFT + WIDTH * share(items, ITEMS));
  const y = (seconds: number): number => Math.round(TOP + HEIGHT * (1 - share(seconds, SECONDS)));
  const decades = ([low, high]: number[]): number[] =>
    Array.from({ length: high - low + 1 }, (_, i) => Number(`1e${low + i}`));
  const stroke = ({ dashed }: Series, s: number): string =>
    `fill="none" stroke-width="2" stroke="${COLOURS[s % COLOURS.length]}"${dashed ? ' stroke-dasharray="5 4"' : ''}`;
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 360" font-family="sans-serif" font-size="12">',
    '<rect width="720" height="360" fill="#fff"/>',
    ...decades(SECONDS).map(
      (s) =>
        `<path d="M${LEFT} ${y(s)}h${WIDTH}" stroke="#ddd"/><text x="${LEFT - 6}" y="${y(s) + 4}" text-anchor="end">${s} s</text>`,
    ),
    ...decades(ITEMS).map(
      (n) =>
        `<path d="M${x(n)} ${TOP}v${HEIGHT}" stroke="#ddd"/><text x="${x(n)}" y="${TOP + HEIGHT + 16}" text-anchor="middle">${n.toLocaleString('en-US')}</text>`,
    ),
    `<text x="${LEFT + WIDTH / 2}" y="352" text-anchor="middle">items</text>`,
    ...series.flatMap((line, s) => [
      `<polyline points="${line.points.map(([n, seconds]) => `${x(n)},${y(seconds)}`).join(' ')}" ${stroke(line, s)}/>`,
      `<path d="M545 ${30 + 20 * s}h24" ${stroke(line, s)}/><text x="576" y="${34 + 20 * s}">${line.label}</text>`,
    ]),
    '</svg>\n',
  ].join('\n');
}
