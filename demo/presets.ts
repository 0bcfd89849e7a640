// The examples that the view "Solve" offers, each as the text of a JSON file.
import type { Problem } from 'topes';
import { TYPES } from './problem-types.js';

const EXAMPLES = import.meta.glob<string>('../examples/*.json', { query: '?raw', import: 'default', eager: true });

/** Seeded integers from −limit to limit, roughly normal. */
export function seededVectors(count: number, length: number, limit: number): number[][] {
  let state = 20_251;
  const uniform = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647 - 0.5;
  const entry = (): number => Math.round((limit * (uniform() + uniform() + uniform() + uniform())) / 2);
  return Array.from({ length: count }, () => Array.from({ length }, entry));
}

function generated(question: string, problem: Problem): string {
  const entries = Object.entries({ meta: { question }, ...problem });
  return `{\n${entries.map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`).join(',\n')}\n}\n`;
}

const example = (name: string) => (): string => EXAMPLES[`../examples/${name}.json`];

export const PRESETS: Record<string, () => string> = {
  'Quadratic: 2,000 arrows': () =>
    generated('Each of 2,000 arrows in the plane may be reversed. Which choice makes their sum longest?', {
      type: 'quadratic',
      domain: 'spin',
      factors: seededVectors(2, 2000, 200),
    }),
  ...Object.fromEntries(TYPES.flatMap((type) => (type.example ? [[type.example, example(type.name)]] : []))),
  'Constraints: pick a team': example('groups'),
  'Partition: two machines': example('partition'),
  'A long one: rank 20': () =>
    generated(
      'The same arrows, but 300 of them in 20 dimensions. Cancel at any time to get the best answer so far, with a bound.',
      {
        type: 'quadratic',
        domain: 'spin',
        factors: seededVectors(20, 300, 200),
      },
    ),
};
