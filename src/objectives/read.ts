// Checks a problem: the keys that all types share here, and the rest by the record of its type.
import { InputError } from '../errors.js';
import { mostRows, readEqualities, readGroups, readInequalities, readQuota } from '../input/constraints.js';
import { readChoice, readFields, readNamed, readObject, type Fields } from '../input/fields.js';
import { ItemReader } from '../input/items.js';
import { PROBLEM_TYPES } from './index.js';
import type { ParsedProblem, ProblemType, Sense } from './problem-type.js';

export const CONSTRAINT_KEYS = ['domain', 'k', 'groups', 'equalities', 'inequalities'];

function refuseOtherInputs(fields: Fields): void {
  if ('normals' in fields)
    throw new InputError('this is an arrangement, not a problem; use topes chambers, or add "type": "halfspaces"');
  if ('generators' in fields) throw new InputError('this is a zonotope, not a problem; use topes zonotope');
  if ('status' in fields || 'stats' in fields)
    throw new InputError('this is a result, not a problem; topes merge joins the results of shards');
}

function refuseUnknownKeys({ name, keys, chooses }: ProblemType, fields: Fields): void {
  const constraint = CONSTRAINT_KEYS.find((key) => fields[key] !== undefined);
  if (constraint && chooses === 'a point')
    throw new InputError(`${name} chooses a point, not a subset, so it takes no ${constraint}`);
  const constraintKeys = chooses === 'a point' ? [] : CONSTRAINT_KEYS;
  readFields(fields, `a ${name} problem`, [
    ...Object.keys(keys),
    'type',
    'sense',
    ...constraintKeys,
    'meta',
    '$schema',
  ]);
}

function readSense(type: ProblemType, fields: Fields): Sense {
  const fixed = type.fixedSense?.(fields);
  if (fields.sense === undefined) return fixed ?? 'max';
  const sense = readChoice(fields.sense, 'sense', ['max', 'min']);
  if (fixed && sense !== fixed)
    throw new InputError(`sense cannot be "${sense}" for ${type.name}, which is ${fixed}imised`);
  return sense;
}

/** With `asListed`, a matrix that a file reader kept as its entries is read as the list of rows that it also is. */
export function readProblem(value: unknown, asListed = false): ParsedProblem {
  const fields = readObject(value, 'the problem');
  if (fields.type === undefined) refuseOtherInputs(fields);
  const type = readNamed(fields.type, 'type', PROBLEM_TYPES);
  refuseUnknownKeys(type, fields);

  const { domain = 'binary', k, groups = [], equalities = [], inequalities = [] } = fields;
  const items = new ItemReader(asListed);
  const body = type.read(fields, items);
  const limit = mostRows(items.size, type.isQuadratic);
  const rows = readEqualities(equalities, items, limit);
  const ranges = readInequalities(inequalities, items, limit);
  const { size } = items;
  if (size === undefined) throw new InputError('the problem has no items: give at least one factor, term or linear');

  const spin = readChoice(domain, 'domain', ['binary', 'spin']) === 'spin';
  if (spin && type.chooses !== 'items')
    throw new InputError(`domain cannot be "spin" for ${type.name}, which chooses rows`);
  return {
    body,
    sense: readSense(type, fields),
    spin,
    constraints: {
      size,
      k: k === undefined ? undefined : readQuota(k, 'k'),
      groups: readGroups(groups, size),
      equalities: rows,
      ...(ranges.length > 0 && { inequalities: ranges }),
    },
  };
}
