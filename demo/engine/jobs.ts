// The page's calls to the library, and the plain data that they return.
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

export interface Answer {
  type: Problem['type'];
  result: SolveResult;
  notices: string[];
  /** For a sum of arrows in the plane: each one as the answer counts it. */
  arrows?: number[][];
}

export interface Subset {
  type: Problem['type'];
  classes?: number[];
  skipped?: number[];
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

function arrowsOf(problem: Problem, { selected }: SolveResult): number[][] | undefined {
  if (problem.type !== 'quadratic' || problem.factors.length !== 2 || !selected) return undefined;
  if (problem.form || problem.shifts || problem.linear || problem.constant || problem.weights) return undefined;
  const chosen = new Set(selected);
  const otherwise = problem.domain === 'spin' ? -1 : 0;
  return Array.from(problem.factors[0], (_, i) =>
    problem.factors.map((factor) => (chosen.has(i) ? 1 : otherwise) * toFloat(factor[i])),
  );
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

  async solve(input: Input & Pick<SolveOptions, 'k' | 'rank'>, context: Context): Promise<Answer> {
    const file = topes.parseProblem(input.content, input.reading);
    let capacity = MOST_REGIONS;
    const onRegions = (all: FeatureBox[]): void => {
      const regions = all.filter(({ low, best }, place) => low.length === 2 && (best || place < capacity));
      capacity -= regions.length;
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
    return {
      type: file.problem.type,
      arrows: arrowsOf(file.problem, result),
      result: topes.inFileTerms(file, result),
      notices: file.notices,
    };
  },

  preview: async ({ content, reading }: Input): Promise<topes.TablePreview> => topes.previewTable(content, reading),

  /** `share` is given for a question that needs k, and is the part of the usable rows to keep. */
  async subset(input: Input & { share?: number }, context: Context): Promise<Subset> {
    const { problem, numbers, skipped, notices } = topes.parseProblem(input.content, input.reading);
    const { share } = input;
    const given =
      'points' in problem
        ? [0, 1].map((c) => problem.points.map((point) => point[c]))
        : [(problem as StatisticObjective).a, (problem as StatisticObjective).b];
    const [a, b] = given.map((column) => Array.from(column, toFloat));
    const result = await topes.solve(problem, {
      ...watching(context),
      k: share === undefined ? undefined : Math.max(2, Math.round(share * a.length)),
    });
    const fit = (rows?: number[]): Fit => {
      if ('points' in problem) return {};
      return share !== undefined
        ? topes.fit(problem as StatisticObjective, rows)
        : { line: topes.fit({ type: 'covariance', a: given[0], b: given[1] }, rows).line };
    };
    const classes = 'classes' in problem ? Array.from(problem.classes, Number) : undefined;
    return {
      type: problem.type,
      classes,
      skipped,
      result,
      rows: numbers!,
      a,
      b,
      kept: result.selected ? fit(result.selected) : {},
      all: fit(),
      notices,
    };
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
        : await topes.countChambers(race.arrangement, { ...options, method: 'enumerate' });
    context.signal.throwIfAborted();
    return { answer: `${answer}`, seconds: (performance.now() - began) / 1000 };
  },
};

export type Jobs = typeof jobs;
