import * as topes from 'topes';
import type {
  Arrangement,
  Backend,
  FeatureBox,
  Problem,
  Progress,
  ReadOptions,
  SolveOptions,
  StatisticObjective,
} from 'topes';
import type { Fit, SolveResult, ZonotopeVertex } from 'topes';

export interface Update {
  progress?: Progress;
  regions?: FeatureBox[];
}

export interface Context {
  signal: AbortSignal;
  send(update: Update): void;
}

export interface Input {
  content: string | Uint8Array;
  reading: ReadOptions;
}

export interface Subset {
  result: SolveResult;
  /** For each usable row: its number in the file, and its two values. */
  rows: number[];
  a: number[];
  b: number[];
  kept: Fit;
  all: Fit;
  notices: string[];
}

export type Race = { arrangement: Arrangement } | { problem: Problem; method: 'enumerate' | 'prune' };

const MOST_REGIONS = 4000;

async function collect<T>(stream: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const entry of stream) all.push(entry);
  return all;
}

function watching({ signal, send }: Context): SolveOptions {
  return { signal, onProgress: (progress) => send({ progress }) };
}

function read({ content, reading }: Input): topes.ProblemFile & { notices: string[] } {
  const notices: string[] = [];
  return { ...topes.parseProblem(content, { ...reading, onNotice: (notice) => notices.push(notice) }), notices };
}

/** Cells may be fractions such as 1/3. */
function toFloat(cell: topes.Numeric): number {
  const [top, bottom = 1] = `${cell}`.split('/').map(Number);
  return top / bottom;
}

/** What the page can ask of the library. All of it runs in a worker. */
export const jobs = {
  adapters: (): Promise<topes.AdapterInfo[]> => topes.adapters(),

  async arrangement({
    lines,
    generators,
  }: {
    lines: Arrangement;
    generators: number[][];
  }): Promise<{ chambers: string[]; vertices: ZonotopeVertex[] }> {
    const chambers = (await collect(topes.chambers(lines))).map(({ signs }) => signs);
    return { chambers, vertices: await collect(topes.zonotopeVertices({ generators })) };
  },

  async solve(
    input: Input & Pick<SolveOptions, 'k' | 'rank'>,
    context: Context,
  ): Promise<{ result: SolveResult; notices: string[] }> {
    const file = read(input);
    let room = MOST_REGIONS;
    const onRegions = (all: FeatureBox[]): void => {
      const regions = all.filter(({ low }) => low.length === 2).slice(0, room);
      room -= regions.length;
      if (regions.length > 0) context.send({ regions });
    };
    const onWarning = (warning: string): void => void file.notices.push(warning);
    const result = await topes.solve(file.problem, {
      ...watching(context),
      onRegions,
      onWarning,
      k: input.k,
      rank: input.rank,
    });
    return { result: topes.inFileTerms(file, result), notices: file.notices };
  },

  columns: async ({ content, reading }: Input): Promise<string[]> => topes.numericColumns(content, reading),

  /** Keeps `share` of the usable rows. */
  async subset(input: Input & { share: number }, context: Context): Promise<Subset> {
    const file = read(input);
    const statistic = file.problem as StatisticObjective;
    const [a, b] = [statistic.a, statistic.b].map((column) => Array.from(column, toFloat));
    const result = await topes.solve(file.problem, {
      ...watching(context),
      k: Math.max(2, Math.round(input.share * a.length)),
    });
    const kept = result.selected ? topes.fit(statistic, result.selected) : {};
    return { result, rows: file.numbers!, a, b, kept, all: topes.fit(statistic), notices: file.notices };
  },

  async race(
    { race, backend }: { race: Race; backend: Backend },
    context: Context,
  ): Promise<{ answer: string; seconds: number }> {
    const options = { ...watching(context), backend };
    const began = performance.now();
    const answer =
      'problem' in race
        ? (await topes.solve(race.problem, { ...options, method: race.method })).exact
        : await topes.countChambers(race.arrangement, options);
    context.signal.throwIfAborted();
    return { answer: `${answer}`, seconds: (performance.now() - began) / 1000 };
  },
};

export type Jobs = typeof jobs;
