import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join, normalize } from 'node:path';
import { chromium } from 'playwright-core';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

/** Serves a folder under a sub-path, with no special headers. */
export async function host(folder, prefix = '/some/where/') {
  const server = createServer(({ url }, response) => {
    const path = join(folder, normalize(`/${url.slice(prefix.length) || 'index.html'}`));
    if (!url.startsWith(prefix) || !existsSync(path)) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': TYPES[extname(path)] }).end(readFileSync(path));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return { url: `http://127.0.0.1:${server.address().port}${prefix}`, close: () => server.close() };
}

/** CHROMIUM names the browser, if it is not on the PATH. */
export function openBrowser(webgpu) {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'google-chrome'].map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error('these tests need Chromium; install it, or set CHROMIUM');
  const gpu = webgpu ? ['--enable-unsafe-webgpu'] : ['--disable-gpu', '--disable-software-rasterizer'];
  return chromium.launch({ executablePath, args: ['--disable-quic', ...gpu] });
}
