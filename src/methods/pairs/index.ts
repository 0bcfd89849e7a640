// Quadratics of any rank, searched by their pairs. `parts.ts` splits one, and `connected.ts` picks the search for a part.
import { min } from '../../exact/bigint.js';
import type { Domain } from '../../model/domain.js';
import type { PairGraph } from '../../model/pairs.js';
import { plainPoint } from '../../model/plain.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { PartsSearch } from './by-parts.js';
import { aside, searchConnected, type Known } from './connected.js';
import { listOptima } from './optima.js';
import { Split } from './parts.js';
import type { Patience } from './patience.js';
import { roughBound } from './spectral.js';

export { Patience } from './patience.js';

export async function searchPairs(
  graph: PairGraph,
  domain: Domain,
  search: SearchRequest,
  patience: Patience,
  { start = plainPoint(domain), upperBound }: Known,
): Promise<SearchResult> {
  // A point above a cutoff need not be a best one in each part.
  if (search.aim === 'above') return searchConnected(graph, domain, aside(search), patience);
  const split = new Split(graph, domain);
  if (split.isInfeasible) return undivided({ points: [] }, search);
  if (search.aim === 'optima') return listOptima(graph, split, search, patience);
  const rough = await roughBound(graph, domain, search.overdue);
  const parts = new PartsSearch(graph, split, search, patience, start, min(rough, upperBound ?? rough));
  return undivided(await parts.run(), search);
}

/** A search that was not divided is run whole by each shard. The name of that basis is part of the stored format. */
function undivided(result: SearchResult, { shard, isStopped }: SearchRequest): SearchResult {
  // One that was stopped before it could be divided goes with any other shards.
  if (!shard || result.division || (result.open !== undefined && isStopped())) return result;
  return { ...result, division: { basis: 'dense', bound: result.open } };
}
