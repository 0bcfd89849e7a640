// Vitest fails a run whose worker does not answer for a minute, and synchronous tests in a row would never let it.
import { setTimeout as pause } from 'node:timers/promises';
import { beforeEach } from 'vitest';

beforeEach(() => pause(5));
