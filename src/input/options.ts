// Checks the options of a job.
import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { ChamberOptions, SolveOptions } from '../types.js';
import { readChoice, readFields } from './fields.js';
import { describe, readInteger } from './numbers.js';

type AnyOptions = Omit<SolveOptions, 'method'> & { method?: string };

const MOST_SHARDS = 100_000;

export const SOLVE_METHODS = ['auto', 'enumerate', 'prune'];
/** One set of options may serve both a solve and a count, so a count takes `prune` too, as it takes `auto`. */
export const COUNT_METHODS = ['auto', 'enumerate', 'orbits', 'prune'];

const KEYS: (keyof ChamberOptions | keyof SolveOptions)[] = [
  'backend',
  'threads',
  'device',
  'adapter',
  'signal',
  'onProgress',
  'onWarning',
  'shard',
  'checkpoint',
  'onResume',
  'polynomial',
  'maxEstimatedSeconds',
  'witness',
  'method',
  'timeLimit',
  'gap',
  'k',
  'allOptima',
  'localOptima',
  'limit',
  'rank',
  'onRegions',
];

/** Returns the options with their whole numbers as numbers. A misspelt option is an error, not a silent default. */
export function readOptions<T extends AnyOptions>(given: T, methods = SOLVE_METHODS): T {
  readFields(given, 'the options', KEYS);
  const options = { ...given };
  const { backend, method, threads, limit, rank, shard } = options;
  if (backend !== undefined) readChoice(backend, 'backend', ['auto', 'gpu', 'cpu']);
  if (method !== undefined) readChoice(method, 'method', methods);
  if (threads !== undefined) options.threads = readInteger(threads, 'threads', 1, LIMITS.threads);
  if (limit !== undefined) options.limit = readInteger(limit, 'limit', 1);
  if (rank !== undefined) options.rank = readInteger(rank, 'rank', 0, LIMITS.rank);
  for (const key of ['timeLimit', 'gap', 'maxEstimatedSeconds'] as const) {
    const value = options[key];
    if (value !== undefined && !(typeof value === 'number' && value >= 0)) {
      throw new InputError(`${key} must be a number of at least 0, not ${describe(value)}`);
    }
  }
  if (shard !== undefined) {
    const fields = readFields(shard, 'shard', ['index', 'count']);
    const count = readInteger(fields.count, 'the number of shards', 1, MOST_SHARDS);
    options.shard = { index: readInteger(fields.index, 'the shard index', 0, count - 1), count };
  }
  return options;
}
