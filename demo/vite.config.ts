// Builds and serves the demo.
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { TYPES_FOR_PEOPLE } from '../src/objectives/index.js';
import type { TypeWords } from './problem-types.js';

// The page needs only these few words of each record, and the library itself stays in the worker.
const words: TypeWords[] = TYPES_FOR_PEOPLE.map(({ name, needsK, isSquared, measure, table, demo }) => ({
  name,
  needsK,
  isSquared,
  measure,
  needsClass: table?.options?.includes('class'),
  ...demo,
}));

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  // Relative links, so that the page works under any path.
  base: './',
  define: { TYPE_WORDS: JSON.stringify(words) },
  worker: { format: 'es' },
  build: { target: 'es2022' },
});
