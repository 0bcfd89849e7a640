// What the records share of all types that choose rows of two columns `a` and `b`, and fit a line to them.
import type { StatisticObjective } from '../../types.js';
import { VECTOR, type ProblemType } from '../problem-type.js';
import { Fitter } from './fit.js';

export const TWO_COLUMNS = {
  keys: { a: VECTOR, b: VECTOR },
  required: ['a', 'b'],
  chooses: 'rows',
  table: { holds: 'observations', isPair: true, keysFrom: ([a, b]) => ({ a, b }) },
  fitter: (problem) => new Fitter(problem as StatisticObjective),
} satisfies Partial<ProblemType>;
