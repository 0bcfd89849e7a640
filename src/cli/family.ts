// The command `family`, which prints a named arrangement.
import { FAMILIES, family, type Family } from '../arrangement/families.js';
import { InputError } from '../errors.js';
import { openOutput } from './output.js';

export async function familyCommand(
  name: string | undefined,
  size: number | undefined,
  flags: { output?: string },
): Promise<void> {
  if (name !== undefined && size === undefined)
    throw new InputError('the dimension N is missing, as in: topes family braid 4');
  const list = Object.entries(FAMILIES).map(([own, equations]) => `${own.padEnd(16)}${equations}\n`);
  const text =
    name === undefined
      ? `${list.join('')}with 1 <= i < j <= N\n`
      : `${JSON.stringify(family(name as Family, size!))}\n`;
  await openOutput(flags.output).write(text);
}
