// Says which adapter the option `adapter` means.
import { GpuError, quote } from '../errors.js';

/** The index that `wanted` stands for: a number, a whole name, or a part that only one name has. */
export function chooseAdapter(names: readonly string[], wanted: string): number {
  const fold = (text: string): string =>
    text
      .trim()
      .toLowerCase()
      .replace(/[\s_-]+/g, ' ');
  const listed = (indices: number[]): string => indices.map((i) => `${i}: ${names[i]}`).join(', ');
  const all = [...names.keys()];
  // A short number is an index and never part of a name, whereas 4090 is part of a name.
  const isIndex = /^\d{1,2}$/.test(wanted);
  if (isIndex && Number(wanted) < names.length) return Number(wanted);
  const whole = all.filter((i) => fold(names[i]) === fold(wanted));
  const partial = isIndex ? [] : all.filter((i) => fold(names[i]).includes(fold(wanted)));
  const matching = whole.length > 0 ? whole : partial;
  if (matching.length === 0) throw new GpuError(`there is no adapter ${quote(wanted)}; the choices are ${listed(all)}`);
  if (matching.every((i) => names[i] === names[matching[0]])) return matching[0];
  throw new GpuError(`${quote(wanted)} could be ${listed(matching)}; give the whole name or the number`);
}
