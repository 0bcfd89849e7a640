// Lists everything that a worker thread can be asked to do.
import { chamberWork } from '../arrangement/chambers/chambers-cpu.js';
import { estimateStep } from '../arrangement/estimate.js';
import { facetWork } from '../arrangement/facets/facets-cpu.js';
import { smallCoordinatesStep } from '../arrangement/normals.js';
import { flatWork } from '../arrangement/orbits/flats-cpu.js';
import { orbitJobStep, planIfQuickerStep, planStep } from '../arrangement/orbits/plan.js';
import { reduceStep } from '../arrangement/reduce.js';
import { METHOD_WORKS } from '../methods/index.js';
import { OBJECTIVE_STEPS } from '../objectives/steps.js';
import { spanStep } from './zonotope.js';

export const WORKS = [
  chamberWork,
  facetWork,
  flatWork,
  planStep,
  planIfQuickerStep,
  orbitJobStep,
  reduceStep,
  smallCoordinatesStep,
  estimateStep,
  spanStep,
  ...METHOD_WORKS,
  ...OBJECTIVE_STEPS,
];
