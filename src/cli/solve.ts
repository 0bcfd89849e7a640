// The command `solve`.
import { InputError, listed } from '../errors.js';
import { fitterFor, restate } from '../formats/file-terms.js';
import { notifier, problemIn, tableIn } from '../formats/read.js';
import { annotatedTable, figureOf } from '../jobs/answers.js';
import { solve } from '../jobs/solve.js';
import { replaceFile, requireWritable } from '../node/files.js';
import { PROBLEM_TYPES, typeNamed } from '../objectives/index.js';
import type { Fitter } from '../objectives/statistics/fit.js';
import type { ProblemFile, SolveOptions } from '../types.js';
import { describeResult } from './describe.js';
import { forEachInput, type JobFlags } from './inputs.js';
import { tell } from './terminal.js';

type SolveFlags = JobFlags &
  Pick<SolveOptions, 'method' | 'timeLimit' | 'gap' | 'k' | 'allOptima' | 'localOptima' | 'limit' | 'rank'>;

/** The columns of a fit are read before the search, so that a stop does not wait for that. */
function earlyFitter(file: ProblemFile): Fitter | undefined {
  try {
    return fitterFor(file);
  } catch (error) {
    // `solve` will meet the same fault, and it checks the whole problem in order, so its message is the better one.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function checkFiles({ annotate, plot, shard }: SolveFlags): void {
  for (const [flag, path] of Object.entries({ '--annotate': annotate, '--plot': plot })) {
    if (path === undefined) continue;
    if (path === '-' || path === '') throw new InputError(`${flag} needs the name of a file`);
    if (shard) throw new InputError(`a shard has only a part of the answer, so it cannot go with ${flag}`);
    requireWritable(path);
  }
  const otherEnding = /\.(xlsx?|arff|json|npy|png|pdf|jpe?g)$/i;
  if (otherEnding.test(annotate ?? '')) throw new InputError('--annotate writes CSV; name a .csv file');
  if (otherEnding.test(plot ?? '')) throw new InputError('--plot writes SVG; name an .svg file');
}

function requirePicture({ problem }: ProblemFile, { k }: SolveFlags): void {
  const type = typeNamed(problem.type);
  if (!type || type.figure || k === 'all') return;
  const drawn = PROBLEM_TYPES.filter(({ figure }) => figure).map(({ name }) => name);
  throw new InputError(`--plot has no picture of ${type.name}; it draws ${listed(drawn)}, and any result of --k all`);
}

export function solveCommand(path: string, flags: SolveFlags): Promise<void> {
  const { method, timeLimit, gap, k, allOptima, localOptima, limit, rank, annotate, plot } = flags;
  checkFiles(flags);
  return forEachInput(path, flags, async ({ source, reading, options, output }) => {
    // A table's text takes far more memory than its numbers, so it is kept only if it is to be written again.
    const grid = annotate ? tableIn(source, reading) : undefined;
    const file = problemIn(source, reading, grid);
    if (plot) requirePicture(file, flags);
    const fitter = earlyFitter(file);
    const solved = await solve(file.problem, {
      ...options,
      method,
      timeLimit,
      gap,
      k,
      allOptima,
      localOptima,
      limit,
      rank,
    });
    if (options.signal?.aborted && (solved.status === 'bounded' || solved.status === 'unknown' || solved.byK))
      tell(`interrupted; this is the best so far${flags.checkpoint ? ', and the same command resumes' : ''}`);
    const result = restate(file, solved, fitter);
    await output.write(flags.json ? `${JSON.stringify(result)}\n` : describeResult(result, file, fitter));

    if (!annotate && !plot) return;
    if (!result.selected)
      return tell(`there is no answer to write to ${[annotate, plot].filter(Boolean).join(' or ')}`);
    if (annotate && result.byK) tell(`${annotate} has the best of all sizes, which selects ${result.selected.length}`);
    const answer = { result, file, fitter };
    if (annotate) replaceFile(annotate, annotatedTable(source, grid!, answer, notifier(reading)));
    if (plot) replaceFile(plot, (await import('../plots/index.js')).svgFileOf(figureOf(answer)!));
  });
}
