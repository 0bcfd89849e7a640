// The text that follows the list of options in `--help`.
import { TYPES_FOR_PEOPLE } from '../objectives/index.js';

const NAME_WIDTH = 14;

export const MAIN_HELP = `
Examples:
  topes solve data.csv --type lts --columns x,y --k 200     the line through the best 200 rows
  topes apply result.json new.xlsx                          a stored rule or fit, on new rows
  topes solve model.qubo                                    a QUBO file
  topes family resonance 5 | topes chambers - --polynomial
  topes zonotope generators.csv --facets --output set.ine

topes solve --help explains the types of problem.`;

/** Names that are too long for their column get a line of their own. */
function summaryLine(summary: string): string {
  const sharing = TYPES_FOR_PEOPLE.filter((type) => type.summary === summary);
  const names = sharing.map(({ name }) => name).join(', ');
  const label = names.length < NAME_WIDTH ? names.padEnd(NAME_WIDTH) : `${names}\n  ${' '.repeat(NAME_WIDTH)}`;
  return `  ${label}${summary}`;
}

export function solveHelp(): string {
  const summaries = new Set(TYPES_FOR_PEOPLE.map(({ summary }) => summary));
  const examples = [...TYPES_FOR_PEOPLE.flatMap(({ example }) => example ?? []), 'model.qubo --time-limit 60 --json'];
  return `
Types, for --type or the key "type" of a JSON file:
${[...summaries].map(summaryLine).join('\n')}

Examples:
${examples.map((example) => `  topes solve ${example}`).join('\n')}`;
}
