// What the types of problem ask of worker threads. This list does not come from the records, so a worker loads none of
// them.
import { mergeRowsStep, witnessStep } from './points/reduction.js';
import { coreStep, lowerStep, pairsStep } from './simple/prepare.js';
import { designStep } from './statistics/regression.js';

export const OBJECTIVE_STEPS = [coreStep, lowerStep, pairsStep, mergeRowsStep, witnessStep, designStep];
