import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  logLevel: 'warn',
  build: { ssr: 'main.ts', target: 'node20', rollupOptions: { external: ['topes'] } },
});
