// Checks the keys of an object and the choice among names, and suggests what a misspelt name may have meant.
import { InputError, quote } from '../errors.js';
import { describe, isList } from './numbers.js';

export type Fields = Record<string, unknown>;

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    previous = current;
  }
  return previous[b.length];
}

/** The end of a message about a name that is not among `names`. */
export function suggest(name: string, names: readonly string[]): string {
  const typed = name.slice(0, 64).toLowerCase();
  const close = names.find((known) => editDistance(typed, known.slice(0, 64).toLowerCase()) <= known.length / 3);
  if (close !== undefined) return `did you mean ${quote(close)}?`;
  return `expected one of ${names.slice(0, 30).map(quote).join(', ')}`;
}

export function readObject(value: unknown, place: string): Fields {
  if (typeof value === 'object' && value !== null && !isList(value)) return value as Fields;
  throw new InputError(
    value === undefined ? `${place} is missing` : `${place} must be an object, not ${describe(value)}`,
  );
}

/** An object with no keys but `known`. */
export function readFields(value: unknown, place: string, known: readonly string[]): Fields {
  const fields = readObject(value, place);
  const unknown = Object.keys(fields).find((key) => !known.includes(key) && fields[key] !== undefined);
  if (unknown === undefined) return fields;
  throw new InputError(`unknown key ${quote(unknown)} in ${place}; ${suggest(unknown, known)}`);
}

export function readChoice<T extends string>(value: unknown, place: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  if (value === undefined) throw new InputError(`${place} is missing; ${suggest('', choices)}`);
  throw new InputError(
    `${place} cannot be ${describe(value)}; ${suggest(typeof value === 'string' ? value : '', choices)}`,
  );
}

/** As `readChoice`, among records that each have a name. */
export function readNamed<T extends { name: string }>(value: unknown, place: string, choices: readonly T[]): T {
  const names = choices.map(({ name }) => name);
  return choices[names.indexOf(readChoice(value, place, names))];
}
