import { GpuError } from '../../errors.js';
import type { Session } from '../session.js';
import { COUNTERS, MOST_BINDING_WORDS, STRIPE_WORDS, STRIPES } from './protocol.js';
import type { Batch, BatchResult, Gpu, Program } from './protocol.js';

/** Under `backend: 'gpu'`, how often one batch is tried before the job fails. */
const ATTEMPTS = 3;

let lastProgramId = 0;

export function readTally(tallies: Uint32Array, counter: keyof typeof COUNTERS): number {
  let sum = 0;
  for (let stripe = 0; stripe < STRIPES; stripe++) sum += tallies[stripe * STRIPE_WORDS + COUNTERS[counter]];
  return sum;
}

/** One job's batches. No result leaves here unless every invocation reported that it finished. */
export class GpuJob {
  private readonly program: Program;
  private readonly loads = new Map<Gpu, Promise<void>>();
  private closed = false;

  constructor(
    private readonly session: Session,
    private gpu: Gpu,
    program: Omit<Program, 'id'>,
  ) {
    this.program = { ...program, id: ++lastProgramId };
    if (Object.values(program.tables).some((table) => table.length > MOST_BINDING_WORDS)) {
      throw new GpuError('the input does not fit a 128 MiB GPU buffer');
    }
  }

  async run(batch: Batch): Promise<BatchResult> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.attempt({ ...batch, outputs: { ...batch.outputs, tallies: STRIPES * STRIPE_WORDS } });
      } catch (error) {
        const retry = error instanceof GpuError && this.session.backend === 'gpu' && attempt < ATTEMPTS;
        if (!retry || this.closed) throw error;
        this.session.warn(`${error.message}; redoing the work on the GPU`);
        this.gpu = await this.session.replaceGpu(this.gpu);
      }
    }
  }

  close(): void {
    this.closed = true;
    for (const gpu of this.loads.keys()) gpu.unload(this.program.id);
  }

  private async attempt(batch: Batch): Promise<BatchResult> {
    const { gpu, program, session } = this;
    if (!this.loads.has(gpu)) this.loads.set(gpu, gpu.load(program));
    await this.loads.get(gpu);
    const result = await gpu.run(program.id, batch);
    const expected = batch.dispatches.reduce((sum, { threads, chunks }) => sum + threads * chunks, 0);
    const finished = readTally(result.outputs.tallies, 'FINISHED');
    if (finished !== expected) throw new GpuError(`the GPU finished ${finished} of a batch's ${expected} work items`);
    session.usedGpu(gpu);
    session.count({
      batches: 1,
      kernelSeconds: result.kernelSeconds,
      readbackSeconds: result.readbackSeconds,
      hostSeconds: result.encodeSeconds,
      allocationSeconds: result.allocationSeconds,
      bytesRead: Object.values(result.outputs).reduce((sum, words) => sum + words.byteLength, 0),
    });
    return result;
  }
}
