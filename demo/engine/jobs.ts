// The page's calls to the library, and the plain data that they return.
import * as topes from 'topes';
import type { Arrangement, Backend, Explanation, FeatureBox, Problem, ProblemFile, Progress, ReadOptions } from 'topes';
import type { SolveOptions, SolveResult, ZonotopeVertex } from 'topes';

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

export interface Answer extends Explanation {
  type: Problem['type'];
  result: SolveResult;
  notices: string[];
  /** Whether the problem was made of a table, which can then be annotated. */
  isFromTable: boolean;
  /** For a table of observations: each item's row. */
  rows?: number[];
  /** For a sum of arrows in the plane: each one as the answer counts it. */
  arrows?: number[][];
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

async function answerTo(file: ProblemFile & { notices: string[] }, options: SolveOptions): Promise<Answer> {
  const { problem, notices } = file;
  const solved = await topes.solve(problem, { ...options, onWarning: (warning) => void notices.push(warning) });
  const result = topes.inFileTerms(file, solved);
  return {
    type: problem.type,
    result,
    notices,
    isFromTable: file.table !== undefined,
    rows: file.numbers,
    arrows: arrowsOf(problem, solved),
    ...topes.explain(file, result),
  };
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
    return answerTo(file, { ...watching(context), onRegions, k: input.k, rank: input.rank });
  },

  /** With `isWhole`, it has every row. */
  preview: async ({ content, reading, isWhole }: Input & { isWhole?: boolean }): Promise<topes.TablePreview> =>
    topes.previewTable(content, reading, isWhole ? Infinity : undefined),

  /** `share` is given for a question that needs k, and is the part of the usable rows to keep. */
  async ask({ content, reading, share }: Input & { share?: number }, context: Context): Promise<Answer> {
    const file = topes.parseProblem(content, reading);
    const k = share === undefined ? undefined : Math.max(2, Math.round(share * file.numbers!.length));
    return answerTo(file, { ...watching(context), k });
  },

  annotate: async ({ content, reading, result }: Input & { result: SolveResult }): Promise<string> =>
    topes.annotate(result, content, reading),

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
