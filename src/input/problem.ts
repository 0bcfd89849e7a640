import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Constraints, Quota } from '../model/domain.js';
import type { Statistic } from '../types.js';
import { readChoice, readFields, readObject, type Fields } from './fields.js';
import { isList, readInteger, readList, readNumber, type Vector } from './numbers.js';
import { ItemReader, readPart, readSimple, SIMPLE_KEYS, type Simple, type SimpleType } from './objective.js';

export const STATISTICS = ['covariance', 'correlation', 'r2', 'lts'] as const;
const TYPES = [...(Object.keys(SIMPLE_KEYS) as SimpleType[]), 'ratio', ...STATISTICS] as const;
const COMMON_KEYS = ['type', 'sense', 'domain', 'k', 'groups', 'equalities', 'meta', '$schema'];

export type Body =
  | ({ kind: 'simple' } & Simple)
  | { kind: 'ratio'; numerator: Simple; denominator: Simple }
  | { kind: 'statistic'; statistic: Statistic; a: Vector; b: Vector };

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
  const fields = withKeys(['a', 'b']);
  return {
    kind: 'statistic',
    statistic: type as Statistic,
    a: items.vector(fields.a, 'a'),
    b: items.vector(fields.b, 'b'),
  };
}

export function readProblem(value: unknown): ParsedProblem {
  const fields = readObject(value, 'the problem');
  if (fields.type === undefined) {
    if ('normals' in fields) throw new InputError('this is an arrangement, not a problem; use chambers');
    readFields(value, 'the problem', [
      ...COMMON_KEYS,
      ...Object.values(SIMPLE_KEYS).flat(),
      'numerator',
      'denominator',
    ]);
  }
  const type = readChoice(fields.type, 'type', TYPES);
  const { sense = type === 'lts' ? 'min' : 'max', domain = 'binary', k, groups = [], equalities = [] } = fields;
  const items = new ItemReader();
  const body = readBody(type, value, items);
  const rows = readEqualities(equalities, items);
  const { size } = items;
  if (size === undefined) throw new InputError('the problem has no items: give at least one factor, term or linear');

  const spin = readChoice(domain, 'domain', ['binary', 'spin']) === 'spin';
  if (spin && body.kind === 'statistic')
    throw new InputError(`domain cannot be "spin" for ${type}, which chooses rows`);
  if (type === 'lts' && sense === 'max') throw new InputError('sense cannot be "max" for lts, which is minimised');
  return {
    body,
    sense: readChoice(sense, 'sense', ['max', 'min']),
    spin,
    constraints: {
      size,
      k: k === undefined ? undefined : readQuota(k, 'k'),
      groups: readGroups(groups, size),
      equalities: rows,
    },
  };
}
