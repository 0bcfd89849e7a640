// The command `merge`, which reads the results of shards and writes the joined result.
import { InputError, listed } from '../errors.js';
import { parseJson } from '../formats/json.js';
import { sourcesIn } from '../formats/read.js';
import { merge } from '../jobs/merge.js';
import type { ChamberResult, SolveResult } from '../types.js';
import { describeResult } from './describe.js';
import { describeCount } from './describe-count.js';
import { located, nameOf, readInput, requireDistinct } from './inputs.js';
import { openOutput } from './output.js';
import { tell } from './terminal.js';

const ENTRIES_PER_WRITE = 4096;

/** A result's numbers are floats, and its exact values are strings. `parseJson` would make strings of both. */
function parseResult(text: string, line?: number): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // This names the place of the mistake.
    return parseJson(text, line);
  }
}

async function readParts(file: string): Promise<{ name: string; part: unknown }[]> {
  const bytes = await readInput(file);
  try {
    return sourcesIn(bytes, {}).map(({ format, content, line }) => {
      if (format !== 'json')
        throw new InputError('this is not JSON; run each part with --json, or join plain listings with cat');
      return { name: nameOf(file) + (line ? ` line ${line}` : ''), part: parseResult(content as string, line) };
    });
  } catch (error) {
    throw located(error, file);
  }
}

/**
 * A part with no `input` comes from a release whose bounds could be too tight under `--gap`. No part records its gap.
 */
function warnOfOldParts(parts: { name: string; part: unknown }[]): void {
  const old = parts.filter(({ part }) => (part as SolveResult).shard!.input === undefined).map(({ name }) => name);
  if (old.length > 0)
    tell(`${listed(old)}: from a release whose bounds could be too tight under --gap; if it had one, run it again`);
}

export async function mergeCommand(files: string[], flags: { json?: boolean; output?: string }): Promise<void> {
  const parts: { name: string; part: unknown }[] = [];
  for (const file of files) {
    requireDistinct([file], [flags.output]);
    parts.push(...(await readParts(file)));
  }
  const result = merge(
    parts.map(({ part }) => part as ChamberResult),
    parts.map(({ name }) => name),
  ) as ChamberResult | SolveResult;
  if ('status' in result) warnOfOldParts(parts);
  const output = openOutput(flags.output);
  if ('status' in result) return output.write(flags.json ? `${JSON.stringify(result)}\n` : describeResult(result));

  const { chambers, vertices, ...summary } = result;
  const entries = chambers ?? vertices;
  if (!entries) return output.write(describeCount(summary, flags.json));
  if (flags.json) await output.write(`{"${chambers ? 'chambers' : 'vertices'}":[`);
  // The whole listing may be longer than a string can be.
  for (let start = 0; start < entries.length; start += ENTRIES_PER_WRITE) {
    const some = entries.slice(start, start + ENTRIES_PER_WRITE);
    const lines = (): string =>
      some
        .map((entry) => `${('vertex' in entry ? entry.vertex : [entry.signs, ...(entry.witness ?? [])]).join(' ')}\n`)
        .join('');
    await output.write(flags.json ? (start > 0 ? ',' : '') + JSON.stringify(some).slice(1, -1) : lines());
  }
  if (flags.json) await output.write(`],${JSON.stringify(summary).slice(1)}\n`);
}
