// The script of a worker in a browser.
import { serve } from '../backends/cpu/work.js';
import { WORKS } from '../jobs/works.js';

const handle = serve(WORKS, (reply, transfer) => self.postMessage(reply, { transfer }));
self.onmessage = ({ data }) => handle(data);
