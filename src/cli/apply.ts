// The command `apply`, which says what a stored answer makes of the rows of another table.
import { InputError } from '../errors.js';
import { parseJson } from '../formats/json.js';
import { onlySource, type ReadOptions } from '../formats/read.js';
import { applier } from '../jobs/answers.js';
import { replaceFile } from '../node/files.js';
import { located, nameOf, readInput, requireDistinct } from './inputs.js';
import { openOutput } from './output.js';
import { tell } from './terminal.js';

/** Runs a step that reads this file, and puts the file's name in front of its input errors. */
function within<T>(file: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw located(error, file);
  }
}

function storedResult(bytes: Uint8Array): unknown {
  const { format, content, line } = onlySource(bytes, {});
  if (format !== 'json')
    throw new InputError('this is not JSON; the result of topes solve --json comes first, and then the table');
  return parseJson(content as string, line);
}

export async function applyCommand(
  resultPath: string,
  tablePath: string,
  flags: ReadOptions & { output?: string },
): Promise<void> {
  if (resultPath === '-' && tablePath === '-') throw new InputError('only one of the two files can be standard input');
  const resultBytes = await readInput(resultPath);
  const applyTo = within(resultPath, () => applier(storedResult(resultBytes)));
  const tableBytes = await readInput(tablePath);
  const { output = '-' } = flags;
  requireDistinct([resultPath, tablePath], [output]);
  const reading: ReadOptions = {
    ...flags,
    name: tablePath,
    onNotice: (notice) => tell(`${nameOf(tablePath)}: ${notice}`),
  };
  const pieces = within(tablePath, () => applyTo(onlySource(tableBytes, reading), reading));
  if (output !== '-') return replaceFile(output, pieces);
  for (const piece of pieces) await openOutput(output).write(piece);
}
