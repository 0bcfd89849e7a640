// The command `topes`: its subcommands, their flags, and the exit status.
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { InputError, messageOf } from '../errors.js';
import { FORMATS } from '../formats/read.js';
import { LIMITS } from '../limits.js';
import '../node/index.js';
import { TABLE_TYPES } from '../objectives/index.js';
import type { Options, SolveOptions } from '../types.js';
import { applyCommand } from './apply.js';
import { chambersCommand, zonotopeCommand } from './chambers.js';
import { familyCommand } from './family.js';
import { MAIN_HELP, solveHelp } from './help.js';
import { mergeCommand } from './merge.js';
import { solveCommand } from './solve.js';
import { Interrupted, tell } from './terminal.js';

const TYPE_NAMES = TABLE_TYPES.map(({ name }) => name);

function amount(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError('It must be a number of at least 0.');
}

function whole(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `It must be a whole number ${most < Infinity ? `from ${least} to ${most}` : `of at least ${least}`}.`,
    );
  };
}

function cardinality(text: string): SolveOptions['k'] {
  const match = /^\[?(\d+)(?:\s*(?:,|:|-|\.\.)\s*(\d+))?\]?$/.exec(text);
  if (match) return match[2] ? [Number(match[1]), Number(match[2])] : Number(match[1]);
  if (text === 'all' || /^\d+(\.\d+)?%$/.test(text)) return text as SolveOptions['k'];
  throw new InvalidArgumentError('It must be a whole number, a range such as 2,5, a share such as 75%, or "all".');
}

function shard(text: string): Options['shard'] {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index < count) return { index, count };
  throw new InvalidArgumentError('It must be I/N, with I from 0 to N - 1.');
}

/** A name with a comma in it goes in double quotes. */
function commaList(text: string): string[] {
  return Array.from(text.matchAll(/\s*"([^"]*)"\s*|[^,]+/g), (match) => match[1] ?? match[0].trim());
}

const choice = (flags: string, description: string, choices: readonly string[]): Option =>
  new Option(flags, description).choices(choices);

function withReadingOptions(command: Command): Command {
  return command
    .optionsGroup('Reading files:')
    .addOption(choice('--format <name>', 'where the name and contents do not show it', FORMATS))
    .option('--transpose', 'each column of a table or an array is an item, not each row')
    .option('--sheet <name>', 'which sheet of a workbook, by name or by number from 1')
    .option('--array <name>', 'which array of an .npz file')
    .option('--header', 'the first row of a table holds names, though they are numbers')
    .option('--no-header', 'it holds data')
    .option(
      '--delimiter <character>',
      'between cells: a character, "tab" or "space"',
      (text) => ({ tab: '\t', '\\t': '\t', space: ' ' })[text] ?? text,
    )
    .addOption(choice('--decimal <mark>', 'the decimal mark in a table', ['.', ',']))
    .option('--encoding <name>', 'a code page, such as windows-1251 or shift_jis');
}

function withCommonOptions(command: Command): Command {
  command
    .option('--json', 'print one line of JSON for each input')
    .option('-o, --output <file>', 'write the result to a file')
    .optionsGroup('Hardware:')
    .addOption(choice('--backend <name>', 'where the work runs; auto takes the fastest', ['auto', 'gpu', 'cpu']))
    .option('--adapter <index-or-name>', 'which GPU; topes doctor lists them')
    .option('--threads <n>', 'CPU workers (default: all cores)', whole(1, LIMITS.threads))
    .optionsGroup('Long jobs:')
    .option('--checkpoint <file>', 'save progress as it goes, and resume from the file if it is there')
    .option('--shard <i/n>', 'do part I, from 0, of N; topes merge joins the parts', shard)
    .option('--force', 'start a job that is estimated to take over a day');
  return withReadingOptions(command)
    .option('--columns <a,b>', 'the columns of a table, by name or by number from 0', commaList)
    .option('--exclude <a,b>', 'every column that would be used, but these', commaList);
}

const program = new Command('topes')
  .description('Chambers of hyperplane arrangements, and proved optima of binary problems, fits and classifiers.')
  .version(version)
  .addHelpText('after', MAIN_HELP)
  .exitOverride()
  .configureOutput({ outputError: (text) => tell(text.replace(/^error: /, '').trimEnd()) });

const job = (name: string, description: string): Command =>
  program.command(name).description(description).argument('<file>', 'the input, or - for standard input');

withCommonOptions(
  job('solve', 'find a proved optimum')
    .option(
      '--k <k>',
      'how many items to select: K, LEAST,MOST, a share such as 75%, or "all" for the optimum of every size',
      cardinality,
    )
    .addOption(choice('--sense <sense>', 'overrides the sense in the file', ['max', 'min']))
    .addOption(choice('--domain <domain>', 'whether an item counts 0 or 1, or -1 or +1', ['binary', 'spin']))
    .addOption(
      choice('--method <name>', 'visit every vertex, or discard regions by bounds', ['auto', 'enumerate', 'prune']),
    )
    .option('--time-limit <seconds>', 'stop then, with the best point and a proved bound', amount)
    .option('--gap <fraction>', 'stop once the bound is this close to the value', amount)
    .option('--all-optima', 'list every optimal selection')
    .option('--local-optima', 'list every selection that no flip or swap improves')
    .option('--limit <n>', 'the longest such list (default: 10000)', whole(1))
    .option('--rank <r>', 'approximate a matrix at this rank, with a proved bound', whole(0, LIMITS.rank))
    .option('--annotate <file.csv>', 'write the table again, with the answer in new columns')
    .option('--plot <file.svg>', 'draw the answer'),
)
  .addOption(choice('--type <type>', 'what to build from a table or an array', TYPE_NAMES))
  .option('--weights <w1,w2>', 'the weights of the factors in a table (default: all 1)', commaList)
  .option('--linear <column>', 'the column of linear terms')
  .option('--offsets <column>', 'for halfspaces: the column of offsets')
  .option('--class <column[=value]>', 'for classify: the rows with this value are class 1')
  .option('--response <column>', 'for lts and r2: the column to predict (default: the last of --columns)')
  .option('--controls <a,b>', 'for fragility: the other columns of the fit', commaList)
  .option('--scale', "for two-means: divide each column's squared distances by its variance")
  .option('--at <x,y>', 'for depth: the point (default: every row)', commaList)
  .option('--problem <n>', 'which problem of an OR-Library file, from 1', whole(0))
  .addHelpText('after', solveHelp)
  .action(solveCommand);

withReadingOptions(
  program
    .command('apply')
    .description('print a table as CSV, with what a stored rule, fit or pair of centres says of each row')
    .argument('<result>', 'the result of topes solve --json on a table')
    .argument('<table>', 'any table that has its columns, or - for standard input')
    .option('-o, --output <file>', 'write it to a file'),
).action(applyCommand);

withCommonOptions(
  job('chambers', 'list the chambers of an arrangement')
    .option('--count', 'print only their number')
    .option('--polynomial', 'print the characteristic polynomial, and the number of bounded chambers')
    .addOption(
      choice('--method <name>', 'count by visiting every chamber, or by orbits of symmetries; auto takes the faster', [
        'auto',
        'enumerate',
        'orbits',
      ]),
    )
    .option('--witness', 'add an exact interior point to each'),
)
  .option('--offsets <column>', 'the column of offsets')
  .action(chambersCommand);

withCommonOptions(
  job(
    'zonotope',
    'list the vertices of the sum of the segments [-g, g]; --output FILE.ext or FILE.ine is for cdd and lrs',
  )
    .option('--facets', 'list its facets instead, as exact inequalities')
    .option('--volume', 'print its exact volume instead')
    .option('--count', 'print only their number'),
).action(zonotopeCommand);

program
  .command('family')
  .description('print a named arrangement as JSON, or list the names')
  .argument('[name]')
  .argument('[n]', 'the dimension', whole(1))
  .option('-o, --output <file>', 'write it to a file')
  .action(familyCommand);

program
  .command('merge')
  .description('join the --json results of all shards of a job')
  .argument('<files...>')
  .option('--json', 'print the result as JSON')
  .option('-o, --output <file>', 'write the result to a file')
  .action(mergeCommand);

program
  .command('doctor')
  .description('list the GPU adapters, and test each')
  .option('--json', 'print the findings as JSON')
  .option('--report <file>', 'also compare every kernel with the CPU, time some jobs, and write it all as Markdown')
  .action(async (flags) => (await import('./doctor/index.js')).doctorCommand(flags, version));

function statusFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  tell(messageOf(error));
  if (process.env.TOPES_DEBUG) console.error(error);
  return error instanceof Interrupted ? error.status : error instanceof InputError ? 2 : 1;
}

// A reader such as `head` may leave before the listing ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : statusFor(error)),
);
program.parseAsync().catch((error: unknown) => (process.exitCode = statusFor(error)));
