// Runs jobs on a device of its own and breaks it mid-run. Node runs this file as it is, so `library` names a build of
// the package. See driver.ts.
import { readFileSync } from 'node:fs';
import { create } from 'webgpu';

const { library, fault, backend, normals, problem, flags } = JSON.parse(readFileSync(0, 'utf8'));
const { countChambers, solve } = await import(library);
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

const methods = problem ? ['enumerate', 'prune'] : [];
const jobs = [
  (options) => countChambers({ normals }, options),
  ...methods.map((method) => async (options) => (await solve(problem, { ...options, method })).exact),
];
const reports = [];
for (const job of jobs) {
  const warnings = [];
  const answer = await job({ backend, device: await faultyDevice(), onWarning: (warning) => warnings.push(warning) });
  reports.push({ answer, expected: await job({ backend: 'cpu' }), warnings });
}
console.log(JSON.stringify(reports));
process.exit();
