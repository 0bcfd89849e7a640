// Reads a binary quadratic program in the format bqpjson.
import { InputError } from '../../errors.js';
import { readChoice, readObject, type Fields } from '../../input/fields.js';
import { readInteger, readList, readNumber } from '../../input/numbers.js';
import { LIMITS } from '../../limits.js';
import type { Numeric, ProblemFile } from '../../types.js';
import { Entries } from '../entries.js';
import type { Notify } from '../text.js';

export function isBqpjson(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && ('variable_ids' in value || 'quadratic_terms' in value);
}

export function readBqpjson(fields: Fields, notify: Notify): ProblemFile {
  const ids = Array.from(readList(fields.variable_ids, 'variable_ids', LIMITS.sparseSize), (id, i) =>
    readInteger(id, `variable_ids[${i}]`, 0),
  );
  const itemOf = new Map(ids.map((id, item) => [id, item]));
  const repeated = ids.find((id, item) => itemOf.get(id) !== item);
  if (repeated !== undefined) throw new InputError(`variable_ids has ${repeated} twice`);
  const domain =
    readChoice(fields.variable_domain, 'variable_domain', ['boolean', 'spin']) === 'spin' ? 'spin' : 'binary';
  const { scale: statedScale = 1, offset = 0 } = fields;
  const scale = readNumber(statedScale, 'scale');
  const scaled = (value: unknown, place: string): Numeric => readNumber(value, place).multiply(scale).toString();

  /** Each term's weight, and the items that these keys name. */
  const termsOf = (list: string, keys: string[]): { items: number[]; weight: Numeric }[] =>
    Array.from(readList(fields[list], list, Infinity), (value, t) => {
      const term = readObject(value, `${list}[${t}]`);
      const items = keys.map((key) => {
        const id = readInteger(term[key], `${list}[${t}].${key}`, 0);
        if (!itemOf.has(id)) throw new InputError(`${list}[${t}].${key} is ${id}, which is not in variable_ids`);
        return itemOf.get(id)!;
      });
      return { items, weight: scaled(term.coeff, `${list}[${t}].coeff`) };
    });
  const entries = new Entries();
  for (const { items, weight } of termsOf('linear_terms', ['id'])) entries.add(items[0], items[0], weight);
  const linear = entries.takeDiagonal(ids.length);
  for (const { items, weight } of termsOf('quadratic_terms', ['id_tail', 'id_head']))
    entries.add(items[0], items[1], weight);

  notify(`read as bqpjson: ${domain}, minimised, with its scale and offset; the answer is given by id`);
  const constant = scaled(offset, 'offset');
  return {
    problem: { type: 'matrix', q: entries.square(ids.length), linear, constant, domain, sense: 'min' },
    labels: ids,
  };
}
