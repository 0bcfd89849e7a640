import { InputError } from '../errors.js';
import { max, min } from '../exact/bigint.js';
import { bitBound } from '../exact/int-vector.js';
import { LIMITS } from '../limits.js';
import type { Constraints, Quota, RangeConstraint } from '../model/domain.js';
import type { Statistic } from '../types.js';
import { readChoice, readFields, readObject, type Fields } from './fields.js';
import { isList, readInteger, readList, readNumber, type Vector } from './numbers.js';
import { ItemReader, readPart, readSimple, SIMPLE_KEYS, type Simple, type SimpleType } from './objective.js';
import { POINT_KEYS, readColumns, readPointBody, type PointBody } from './points.js';

export const STATISTICS = ['covariance', 'correlation', 'r2', 'lts'] as const;
const TYPES = [
  ...(Object.keys(SIMPLE_KEYS) as SimpleType[]),
  'ratio',
  ...STATISTICS,
  'fragility',
  'two-means',
  ...(Object.keys(POINT_KEYS) as PointType[]),
] as const;
const MINIMISED = ['lts', 'fragility', 'two-means', 'classify'];
const CONSTRAINT_KEYS = ['domain', 'k', 'groups', 'equalities', 'inequalities'];
const COMMON_KEYS = ['type', 'sense', ...CONSTRAINT_KEYS, 'meta', '$schema'];

type PointType = keyof typeof POINT_KEYS;

export type Body =
  | ({ kind: 'simple' } & Simple)
  | { kind: 'ratio'; numerator: Simple; denominator: Simple }
  | { kind: 'statistic'; statistic: Statistic; a: Vector; b: Vector }
  | { kind: 'fragility'; a: Vector; b: Vector }
  | { kind: 'two-means'; columns: Vector[] }
  | ({ kind: 'point' } & PointBody);

export interface ParsedProblem {
  body: Body;
  sense: 'max' | 'min';
  spin: boolean;
  constraints: Constraints;
}

export function readQuota(value: unknown, place: string): Quota {
  if (!isList(value)) {
    const count = readInteger(value, place, 0);
    return { least: count, most: count };
  }
  if (value.length !== 2) throw new InputError(`${place} must be a number or [least, most]`);
  const [least, most] = [0, 1].map((end) => readInteger(value[end], `${place}[${end}]`, 0));
  if (least > most) throw new InputError(`${place} is [${least}, ${most}], but the least must come first`);
  return { least, most };
}

function readGroups(value: unknown, size: number): Constraints['groups'] {
  const owners = new Int32Array(size).fill(-1);
  return Array.from(readList(value, 'groups'), (entry, g) => {
    const place = `groups[${g}]`;
    const fields = readFields(entry, place, ['items', 'k']);
    const items = Int32Array.from(readList(fields.items, `${place}.items`), (listed, i) => {
      const item = readInteger(listed, `${place}.items[${i}]`, 0, size - 1);
      if (owners[item] >= 0)
        throw new InputError(`${place}.items[${i}]: item ${item} is already in groups[${owners[item]}]`);
      owners[item] = g;
      return item;
    });
    return { items, ...readQuota(fields.k, `${place}.k`) };
  });
}

function readEqualities(value: unknown, items: ItemReader): Constraints['equalities'] {
  return Array.from(readList(value, 'equalities', LIMITS.equalities), (entry, e) => {
    const fields = readFields(entry, `equalities[${e}]`, ['row', 'value']);
    const { integers, denominator } = items.vector(fields.row, `equalities[${e}].row`);
    return { row: integers, value: readNumber(fields.value, `equalities[${e}].value`).multiply(denominator) };
  });
}

function readInequalities(value: unknown, items: ItemReader): RangeConstraint[] {
  return Array.from(readList(value, 'inequalities', LIMITS.equalities), (entry, e) => {
    const place = `inequalities[${e}]`;
    const fields = readFields(entry, place, ['row', 'least', 'most']);
    const { integers, denominator } = items.vector(fields.row, `${place}.row`);
    const [least, most] = ['least', 'most'].map((key) =>
      fields[key] === undefined ? undefined : readNumber(fields[key], `${place}.${key}`),
    );
    if (!least && !most) throw new InputError(`${place} needs least, most, or both`);
    if (least && most && least.compare(most) > 0)
      throw new InputError(`${place}: least (${fields.least}) is above most (${fields.most})`);
    // No sum reaches this, so it stands for no limit.
    const far = BigInt(integers.length + 1) << BigInt(bitBound(integers));
    return {
      vector: integers,
      low: max(-far, least?.multiply(denominator).ceil() ?? -far),
      high: min(far, most?.multiply(denominator).floor() ?? far),
    };
  });
}

function readBody(type: (typeof TYPES)[number], value: unknown, items: ItemReader): Body {
  const withKeys = (keys: readonly string[]): Fields =>
    readFields(value, `a ${type} problem`, [...keys, ...COMMON_KEYS]);
  if (type in SIMPLE_KEYS) {
    const simple = type as SimpleType;
    return { kind: 'simple', ...readSimple(simple, withKeys(SIMPLE_KEYS[simple]), '', items) };
  }
  if (type === 'ratio') {
    const fields = withKeys(['numerator', 'denominator']);
    const [numerator, denominator] = ['numerator', 'denominator'].map((key) => readPart(fields[key], key, items));
    return { kind: 'ratio', numerator, denominator };
  }
  if (type in POINT_KEYS) {
    const constraint = CONSTRAINT_KEYS.find((key) => (value as Fields)[key] !== undefined);
    if (constraint) throw new InputError(`${type} chooses a point, not a subset, so it takes no ${constraint}`);
    const fields = readFields(value, `a ${type} problem`, [
      ...POINT_KEYS[type as PointType],
      'type',
      'sense',
      'meta',
      '$schema',
    ]);
    return { kind: 'point', ...readPointBody(type as PointType, fields, items) };
  }
  if (type === 'two-means')
    return { kind: type, columns: readColumns(withKeys(['points']).points, 'points', items, 2) };
  const fields = withKeys(['a', 'b']);
  if (type === 'fragility') return { kind: type, a: items.vector(fields.a, 'a'), b: items.vector(fields.b, 'b') };
  return {
    kind: 'statistic',
    statistic: type as Statistic,
    a: items.vector(fields.a, 'a'),
    b: items.vector(fields.b, 'b'),
  };
}

/** With `asListed`, a matrix that a reader kept as its entries is read as the list of rows that it also is. */
export function readProblem(value: unknown, asListed = false): ParsedProblem {
  const fields = readObject(value, 'the problem');
  if (fields.type === undefined) {
    if ('normals' in fields)
      throw new InputError('this is an arrangement, not a problem; use topes chambers, or add "type": "halfspaces"');
    if ('generators' in fields) throw new InputError('this is a zonotope, not a problem; use topes zonotope');
    if ('status' in fields || 'stats' in fields)
      throw new InputError('this is a result, not a problem; topes merge joins the results of shards');
  }
  const type = readChoice(fields.type, 'type', TYPES);
  const fixedSense =
    type === 'depth' ? (fields.at === undefined ? 'max' : 'min') : MINIMISED.includes(type) ? 'min' : undefined;
  const { sense = fixedSense ?? 'max', domain = 'binary', k, groups = [], equalities = [], inequalities = [] } = fields;
  const items = new ItemReader(asListed);
  const body = readBody(type, value, items);
  const rows = readEqualities(equalities, items);
  const limits = readInequalities(inequalities, items);
  const { size } = items;
  if (size === undefined) throw new InputError('the problem has no items: give at least one factor, term or linear');

  const spin = readChoice(domain, 'domain', ['binary', 'spin']) === 'spin';
  if (spin && body.kind !== 'simple' && body.kind !== 'ratio')
    throw new InputError(`domain cannot be "spin" for ${type}, which chooses rows`);
  if (fixedSense && readChoice(sense, 'sense', ['max', 'min']) !== fixedSense) {
    throw new InputError(`sense cannot be "${sense}" for ${type}, which is ${fixedSense}imised`);
  }
  return {
    body,
    sense: readChoice(sense, 'sense', ['max', 'min']),
    spin,
    constraints: {
      size,
      k: k === undefined ? undefined : readQuota(k, 'k'),
      groups: readGroups(groups, size),
      equalities: rows,
      ...(limits.length > 0 && { inequalities: limits }),
    },
  };
}
