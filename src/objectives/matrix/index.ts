// The type `matrix`: xᵀ q x for a square matrix q. The other files here find its low rank, or manage without one.
import { objectiveOf } from '../../model/objective.js';
import { COUNT, NUMBER, objectSchema, ROWS } from '../problem-type.js';
import { simpleType } from '../simple/simple.js';
import { readMatrix } from './read.js';

const ENTRY = { type: 'array', prefixItems: [COUNT, COUNT, NUMBER], minItems: 3, maxItems: 3 };
const SPARSE = objectSchema({ size: COUNT, entries: { type: 'array', items: ENTRY } }, ['size', 'entries']);

export const matrix = simpleType(
  {
    name: 'matrix',
    summary: "x'Qx for a square matrix Q: a QUBO or Ising model",
    definition: 'xᵀ q x',
    keys: { q: { anyOf: [ROWS, SPARSE] } },
    required: ['q'],
    isQuadratic: true,
    table: { holds: 'a matrix' },
    demo: { example: 'Matrix: projects that interact', table: 'a matrix' },
  },
  (fields, prefix, items) => ({ objective: objectiveOf([], {}), matrix: readMatrix(fields.q, `${prefix}q`, items) }),
);
