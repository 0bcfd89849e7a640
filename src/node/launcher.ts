#!/usr/bin/env node
// Built as both cli.js and worker.js. It runs the script that has its own name.
import { fileURLToPath } from 'node:url';
import { runScript } from './cached-scripts.js';

runScript(fileURLToPath(import.meta.url).replace(/\.js$/, '.cjs'));
