import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  // Relative links, so that the page works under any path.
  base: './',
  worker: { format: 'es' },
  build: { target: 'es2022' },
});
