// Starts the page, and shows the view that its address names.
import { byId, setText } from './dom.js';
import { Engine } from './engine/engine.js';
import { startArrangement } from './views/arrangement.js';
import { startBenchmark } from './views/benchmark.js';
import { startSolve } from './views/solve.js';
import { startSubset } from './views/subset.js';

const adapter = new Engine().run('adapters', undefined).then(
  ([first]) => first,
  () => undefined,
);
void adapter.then((found) =>
  setText(
    'hardware',
    found
      ? `WebGPU: ${found.name}${found.software ? ' (software)' : ''}`
      : 'No WebGPU in this browser, so the CPU does the work',
  ),
);

/** A view starts when it is first shown. */
const unstarted = new Map<string, () => unknown>([
  ['arrangement', startArrangement],
  ['solve', startSolve],
  ['subset', startSubset],
  ['benchmark', () => startBenchmark(adapter)],
]);
const VIEWS = [...unstarted.keys()];

function showView(): void {
  const current = VIEWS.find((view) => location.hash === `#${view}`) ?? VIEWS[0];
  for (const view of VIEWS) {
    byId(`view-${view}`).hidden = view !== current;
    document.querySelector(`nav [href="#${view}"]`)!.ariaCurrent = view === current ? 'page' : null;
  }
  unstarted.get(current)?.();
  unstarted.delete(current);
}

addEventListener('hashchange', showView);
showView();
