// Checks the constraints that a problem may put on its selection: k, groups, equalities and inequalities.
import { InputError, quote } from '../errors.js';
import { max, min } from '../exact/bigint.js';
import { bitBound } from '../exact/int-vector.js';
import { LIMITS } from '../limits.js';
import type { Constraints, Quota, RangeConstraint } from '../model/domain.js';
import { readFields } from './fields.js';
import type { ItemReader } from './items.js';
import { isList, readInteger, readList, readNumber } from './numbers.js';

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

/** A percentage such as "75%" as that share of the items, rounded down. Undefined for any other value. */
export function readShare(value: unknown, size: number): number | undefined {
  if (typeof value !== 'string' || !value.endsWith('%')) return undefined;
  const percent = readNumber(value.slice(0, -1), 'k, as a percentage');
  if (percent.sign < 0 || percent.numerator > 100n * percent.denominator)
    throw new InputError(`k must be from 0% to 100%, not ${quote(value)}`);
  return Number((percent.numerator * BigInt(size)) / (100n * percent.denominator));
}

export function readGroups(value: unknown, size: number): Constraints['groups'] {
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

/** The most equalities that a problem may have, and the most inequalities. Only a search by pairs takes many. */
export function mostRows(size: number | undefined, isQuadratic = false): number {
  return isQuadratic && size !== undefined && size <= LIMITS.fullRankSize
    ? LIMITS.fullRankEqualities
    : LIMITS.equalities;
}

export function readEqualities(value: unknown, items: ItemReader, limit: number): Constraints['equalities'] {
  return Array.from(readList(value, 'equalities', limit), (entry, e) => {
    const fields = readFields(entry, `equalities[${e}]`, ['row', 'value']);
    const { integers, denominator } = items.vector(fields.row, `equalities[${e}].row`);
    return { row: integers, value: readNumber(fields.value, `equalities[${e}].value`).multiply(denominator) };
  });
}

export function readInequalities(value: unknown, items: ItemReader, limit: number): RangeConstraint[] {
  return Array.from(readList(value, 'inequalities', limit), (entry, e) => {
    const place = `inequalities[${e}]`;
    const fields = readFields(entry, place, ['row', 'least', 'most']);
    const { integers, denominator } = items.vector(fields.row, `${place}.row`);
    const [least, most] = ['least', 'most'].map((key) =>
      fields[key] === undefined ? undefined : readNumber(fields[key], `${place}.${key}`),
    );
    if (!least && !most) throw new InputError(`${place} needs least, most, or both`);
    if (least && most && least.compare(most) > 0)
      throw new InputError(`${place}: least (${fields.least}) is above most (${fields.most})`);
    // Each entry is under 2^bitBound in size, so no sum of entries reaches this. It stands for no limit.
    const far = BigInt(integers.length + 1) << BigInt(bitBound(integers));
    return {
      vector: integers,
      low: max(-far, least?.multiply(denominator).ceil() ?? -far),
      high: min(far, most?.multiply(denominator).floor() ?? far),
    };
  });
}
