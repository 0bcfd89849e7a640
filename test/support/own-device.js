// Runs jobs on a device of its own and breaks it mid-run. Arguments: the fault, the backend, then Dawn's flags. The
// inputs come as JSON on standard input. Node runs this file as it is, on the built package.
import { readFileSync } from 'node:fs';
import { countChambers, solve } from 'topes';
import { create } from 'webgpu';

const [fault, backend, ...flags] = process.argv.slice(2);
globalThis.dawn = create(flags);

async function faultyDevice() {
  const adapter = await globalThis.dawn.requestAdapter({ featureLevel: 'compatibility' });
  const device = await adapter.requestDevice();
  const submit = device.queue.submit.bind(device.queue);
  let submissions = 0;
  device.queue.submit = (commands) => {
    const due = ++submissions === 3;
    // A submission that a watchdog killed can pass as a success, and leave the buffers as they were.
    if (due && fault === 'drop') return;
    submit(commands);
    if (due && fault === 'destroy') device.destroy();
  };
  const createEncoder = device.createCommandEncoder.bind(device);
  device.createCommandEncoder = () => {
    const encoder = createEncoder();
    const begin = encoder.beginComputePass.bind(encoder);
    // The rest of the submission runs, but its kernels do not.
    if (submissions === 2 && fault === 'cut')
      encoder.beginComputePass = (pass) => Object.assign(begin(pass), { dispatchWorkgroups() {} });
    return encoder;
  };
  return device;
}

const { problem, normals } = JSON.parse(readFileSync(0, 'utf8'));
const jobs = [
  (options) => countChambers({ normals }, options),
  async (options) => (await solve(problem, { ...options, method: 'enumerate' })).exact,
  async (options) => (await solve(problem, { ...options, method: 'prune' })).exact,
];
const reports = [];
for (const job of jobs) {
  const warnings = [];
  const answer = await job({ backend, device: await faultyDevice(), onWarning: (warning) => warnings.push(warning) });
  reports.push({ answer, expected: await job({ backend: 'cpu' }), warnings });
}
console.log(JSON.stringify(reports));
process.exit();
