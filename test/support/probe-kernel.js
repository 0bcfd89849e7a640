// Runs the entry point `probe` of some WGSL, and prints the words of its buffers. See driver.ts.
import { readFileSync } from 'node:fs';
import { create, globals } from 'webgpu';

const { code, count, bindings, flags } = JSON.parse(readFileSync(0, 'utf8'));
const { STORAGE, UNIFORM, COPY_SRC, COPY_DST, MAP_READ } = globals.GPUBufferUsage;
globalThis.dawn = create(flags);
globalThis.adapter = await globalThis.dawn.requestAdapter({ featureLevel: 'compatibility' });
const device = await globalThis.adapter.requestDevice();

device.pushErrorScope('validation');
const compute = { module: device.createShaderModule({ code }), entryPoint: 'probe' };
const pipeline = device.createComputePipeline({ layout: 'auto', compute });
const entries = bindings.map(({ binding, words }) => {
  const buffer = device.createBuffer({ size: 4 * words.length, usage: STORAGE | UNIFORM | COPY_SRC | COPY_DST });
  device.queue.writeBuffer(buffer, 0, Uint32Array.from(words));
  return { binding, resource: { buffer } };
});
const encoder = device.createCommandEncoder();
const pass = encoder.beginComputePass();
pass.setPipeline(pipeline);
pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
pass.dispatchWorkgroups(count);
pass.end();
const copies = entries.map(({ resource: { buffer } }) => {
  const copy = device.createBuffer({ size: buffer.size, usage: MAP_READ | COPY_DST });
  encoder.copyBufferToBuffer(buffer, 0, copy, 0, buffer.size);
  return copy;
});
device.queue.submit([encoder.finish()]);
const error = await device.popErrorScope();
if (error) throw new Error(`the probe does not compile or run: ${error.message}`);

await Promise.all(copies.map((copy) => copy.mapAsync(globals.GPUMapMode.READ)));
const contents = copies.map((copy) => [...new Uint32Array(copy.getMappedRange())]);
process.stdout.write(JSON.stringify(contents), () => process.exit());
