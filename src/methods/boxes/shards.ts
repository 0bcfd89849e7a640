// Divides a search among shards that have no contact. Each grows the same first nodes, on any machine, and keeps its share.
import { fingerprint } from '../../backends/checkpoint.js';
import type { SearchResult } from '../../model/search-request.js';
import type { Node } from './frontier.js';
import type { Search } from './search.js';
import type { StoredSearch } from './stored.js';

const REGIONS_PER_SHARD = 12;
const CELLS_PER_SHARD = 96;
const MOST_NODES = 2 ** 14;
const MOST_SPLITS_PER_NODE = 8;
/** Every shard repeats the division, so past this work it makes do with as few cells as it would regions. */
const DIVISION_WORK = 2e7;

export class Division<N extends Node> {
  /** A hash of the nodes that were divided, and the bound on all of them. Undefined until they have been. */
  private record: StoredSearch['division'];

  constructor(private readonly search: Search<N>) {
    this.record = search.stored?.division;
  }

  /** Does nothing unless the search is a shard. */
  async keepOwnShare(): Promise<void> {
    const { request, proof, space } = this.search;
    if (!request.shard) return;
    const { index, count } = request.shard;
    if (count > 1) await this.split(count);
    const { nodes } = proof.frontier;
    const basis = await fingerprint([nodes.map(space.store), proof.incumbent?.value]);
    this.record = { basis, bound: proof.upperBound?.toString() };
    // The other shards keep the other nodes. `merge` checks by the hash that they all divided the same ones.
    proof.frontier.replace(nodes.filter((_, place) => place % count === index));
  }

  store(): StoredSearch['division'] {
    return this.record;
  }

  result(): SearchResult['division'] {
    if (!this.record) return undefined;
    const { basis, bound } = this.record;
    return { basis, bound: bound === undefined ? undefined : BigInt(bound) };
  }

  private async split(shards: number): Promise<void> {
    const { search } = this;
    const { frontier } = search.proof;
    const wanted = Math.min(MOST_NODES, (search.sweep ? CELLS_PER_SHARD : REGIONS_PER_SHARD) * shards);
    for (let splits = 0; splits < MOST_SPLITS_PER_NODE * wanted; splits++) {
      const enough = search.work > DIVISION_WORK ? Math.min(wanted, REGIONS_PER_SHARD * shards) : wanted;
      if (frontier.isEmpty || frontier.nodes.length >= enough) return;
      // With a budget of 1, a task splits its node once.
      await search.runTask(1, 1);
    }
  }
}
