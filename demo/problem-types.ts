// What the page knows of each type of problem. `vite.config.ts` copies it from the library's records.
import type { DemoWords, ProblemType } from '../src/objectives/problem-type.js';

export type TypeWords = Pick<ProblemType, 'name' | 'needsK' | 'isSquared' | 'measure'> &
  DemoWords & { needsClass?: boolean };

declare const TYPE_WORDS: TypeWords[];

export const TYPES = TYPE_WORDS;

export function wordsFor(name: string): TypeWords {
  return TYPES.find((type) => type.name === name)!;
}
