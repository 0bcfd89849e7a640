// The view "Benchmark": runs the same jobs on the GPU and on the CPU, and compares their times.
import type { AdapterInfo, Backend } from 'topes';
import { byId, format, html, setText, showBusy, showFraction } from '../dom.js';
import { Engine } from '../engine/engine.js';
import type { Race } from '../engine/jobs.js';
import { seededVectors } from '../presets.js';

interface Event {
  sizes: number[];
  title(size: string): string;
  make(size: number): Race;
}

const WARM_UP_SIZE = 40;
const quadratic = (rank: number, size: number, method: 'enumerate' | 'prune'): Race => ({
  problem: { type: 'quadratic', factors: seededVectors(rank, size, 1e6) },
  method,
});

const EVENTS: Event[] = [
  {
    sizes: [100, 250, 700],
    title: (size) => `Count the chambers of ${size} hyperplanes in 4 dimensions`,
    make: (size) => ({ arrangement: { normals: seededVectors(size, 4, 1e6) } }),
  },
  {
    sizes: [60, 150, 450],
    title: (size) => `Visit every vertex of a rank-4 problem with ${size} items`,
    make: (size) => quadratic(4, size, 'enumerate'),
  },
  {
    sizes: [100, 1000, 6000],
    title: (size) => `Solve: prove the optimum of a rank-7 problem with ${size} items`,
    make: (size) => quadratic(7, size, 'prune'),
  },
];

/** One event's card, with a bar for each backend's speed. */
class Card {
  readonly element: HTMLElement;
  private readonly results = new Map<Backend, { answer: string; seconds: number }>();
  private readonly lanes = (['gpu', 'cpu'] as const).map((backend) => ({
    backend,
    fill: html('div', { class: `fill ${backend === 'gpu' ? 'bound' : 'best'}` }),
    time: html('output', {}, '–'),
  }));
  private readonly verdict = html('p', { class: 'note' });

  constructor(private readonly title: string) {
    const cells = this.lanes.flatMap(({ backend, fill, time }) => [
      html('span', {}, backend.toUpperCase()),
      html('div', { class: 'track' }, fill),
      time,
    ]);
    this.element = html('div', { class: 'race' }, html('h2', {}, title), ...cells, this.verdict);
  }

  get figures(): string {
    const times = [...this.results].map(([backend, { seconds }]) => `${backend.toUpperCase()} ${seconds.toFixed(3)} s`);
    return `${this.title}: ${times.join(', ')}. ${this.verdict.textContent}`;
  }

  record(backend: Backend, result: { answer: string; seconds: number }): void {
    this.results.set(backend, result);
    const [[winner, { seconds: shortest }], loser] = [...this.results].sort(([, a], [, b]) => a.seconds - b.seconds);
    const margin = loser
      ? ` The ${winner.toUpperCase()} wins: ${format(loser[1].seconds / shortest, 2)} times as fast.`
      : '';
    for (const lane of this.lanes) {
      const seconds = this.results.get(lane.backend)?.seconds;
      if (seconds === undefined) continue;
      lane.fill.style.width = `${(100 * shortest) / seconds}%`;
      lane.time.textContent = `${seconds.toFixed(2)} s`;
    }
    const answers = [
      ...new Set([...this.results.values()].map(({ answer }) => BigInt(answer).toLocaleString('en-US'))),
    ];
    const agreement = this.results.size > 1 ? 'Both gave' : 'The answer is';
    this.verdict.textContent =
      answers.length > 1 ? `THE ANSWERS DIFFER: ${answers.join(' and ')}.` : `${agreement} ${answers[0]}.${margin}`;
  }
}

export function startBenchmark(found: Promise<AdapterInfo | undefined>): void {
  const engine = new Engine();
  const size = byId<HTMLSelectElement>('race-size');
  const start = byId<HTMLButtonElement>('race-run');
  const copy = byId<HTMLButtonElement>('race-copy');
  let cards: Card[] = [];
  let cancelled = false;

  const lineUp = (): void => {
    cards = EVENTS.map(({ title, sizes }) => new Card(title(format(sizes[size.selectedIndex]))));
    byId('races').replaceChildren(...cards.map(({ element }) => element));
    copy.disabled = true;
  };

  const race = async (): Promise<void> => {
    const adapter = await found;
    for (const [e, { make, sizes }] of EVENTS.entries()) {
      for (const backend of adapter ? (['cpu', 'gpu'] as const) : (['cpu'] as const)) {
        await engine.run('race', { race: make(WARM_UP_SIZE), backend });
        if (cancelled) throw new Error('Cancelled.');
        const input = { race: make(sizes[size.selectedIndex]), backend };
        cards[e].record(
          backend,
          await engine.run('race', input, ({ progress }) => progress && showFraction('race', progress)),
        );
        showBusy('race', true);
      }
    }
  };

  start.addEventListener('click', async () => {
    lineUp();
    start.disabled = true;
    size.disabled = true;
    cancelled = false;
    setText('race-message', '');
    showBusy('race', true);
    try {
      await race();
      copy.disabled = false;
    } catch (error) {
      setText('race-message', (error as Error).message);
    }
    start.disabled = size.disabled = false;
    showBusy('race', false);
  });
  byId('race-cancel').addEventListener('click', () => {
    cancelled = true;
    engine.cancel();
  });
  copy.addEventListener('click', async () => {
    const figures = [byId('race-hardware').textContent, ...cards.map((card) => card.figures)].join('\n');
    try {
      await navigator.clipboard.writeText(figures);
      setText('race-message', 'Copied.');
    } catch {
      setText('race-message', `The browser would not copy, so here they are: ${figures}`);
    }
  });
  size.addEventListener('change', lineUp);
  void found.then((adapter) => {
    const gpu = adapter
      ? `${adapter.name}${adapter.software ? ' (software, so it runs on the CPU too)' : ''}`
      : 'none, so only the CPU runs';
    setText('race-hardware', `GPU: ${gpu}. CPU: ${navigator.hardwareConcurrency} threads.`);
  });
  lineUp();
}
