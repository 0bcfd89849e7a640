import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { host, openBrowser } from '../support/browser.js';
import { ROOT, scratch, topes } from '../support/harness.js';

const file = scratch();
const MARKUP = '<img src=x onerror=document.title=1>';
let site;

beforeAll(async () => {
  execFileSync('npm', ['run', 'demo:build', '--', '--outDir', file('site')], { cwd: ROOT });
  site = await host(file('site'));
});
afterAll(() => site.close());

describe.each([true, false])('the demo with WebGPU %s', (webgpu) => {
  const trouble = [];
  let browser, page;
  const text = (id) => expect.poll(() => page.textContent(`#${id}`), { timeout: 60_000 });
  const number = async (id) => Number((await page.textContent(`#${id}`)).replaceAll(',', ''));
  const upload = (id, name, content) =>
    page.setInputFiles(`#${id}`, { name, mimeType: 'text/plain', buffer: Buffer.from(content) });

  beforeAll(async () => {
    browser = await openBrowser(webgpu);
    const viewport = webgpu ? { width: 1240, height: 900 } : { width: 360, height: 900 };
    page = await browser.newPage({
      viewport,
      colorScheme: webgpu ? 'light' : 'dark',
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on(
      'request',
      (request) =>
        /^(blob|data):/.test(request.url()) || request.url().startsWith(site.url) || trouble.push(request.url()),
    );
    await page.goto(site.url);
  });
  afterAll(() => browser.close());

  test('says which hardware it has', () => text('hardware').toMatch(webgpu ? /^WebGPU: / : /No WebGPU.*CPU/));

  test('counts chambers as lines are added, moved and removed', async () => {
    await text('chamber-count').toBe('22');
    expect(await page.locator('#plane .side').count()).toBe(6);
    for (let lines = 6; lines > 2; lines--) {
      await page.focus('#plane circle >> nth=-1');
      await page.keyboard.press('Delete');
    }
    await text('chamber-count').toBe('4');
    await page.hover('#plane polygon >> nth=0', { force: true });
    const signs = await page.getAttribute('#plane polygon.lit', 'data-signs');
    await text('chamber-signs').toBe(signs.replaceAll('-', '−'));
    expect(await page.locator('#zonotope circle').count()).toBe(1);

    // Dragging the second line's dots onto the first's makes them one line.
    for (const end of [0, 1])
      await page
        .locator('#plane circle')
        .nth(2 + end)
        .dragTo(page.locator('#plane circle').nth(end), { force: true });
    await text('chamber-count').toBe('2');
    await page.click('#add-line');
    await text('chamber-count').toMatch(/^[34]$/);
    const before = await page.innerHTML('#zonotope');
    await page.press('#zonotope', 'ArrowLeft');
    expect(await page.innerHTML('#zonotope')).not.toBe(before);
  });

  test('solves every preset as the command does', async () => {
    await page.click('nav [href="#solve"]');
    await text('solve-status').toBe('proved optimal');
    expect(await page.locator('#regions rect').count()).toBeGreaterThan(20);
    for (const preset of (await page.locator('#preset option').allTextContents()).slice(0, -1)) {
      await page.selectOption('#preset', preset);
      await text('solve-status').toBe('proved optimal');
      const [{ value }] = topes(['solve', '-', '--json'], { input: await page.inputValue('#problem') }).json();
      expect(await number('solve-value'), preset).toBeCloseTo(value, 5);
    }
  });

  test('cancels a long search, and shows a bad file as a message', async () => {
    await page.selectOption('#preset', 'A long one: rank 20');
    await text('solve-value').toMatch(/\d/);
    await page.click('#solve-cancel');
    await text('solve-status').toBe('not proved');
    await text('solve-detail').toMatch(/Nothing can pass/);
    await upload('solve-file', 'bad.json', JSON.stringify({ type: MARKUP }));
    await text('solve-message').toContain(MARKUP);
    await upload('solve-file', 'good.qubo', 'p qubo 0 2 2 1\n0 0 -1\n1 1 -2\n0 1 5\n');
    await text('solve-value').toBe('-2');
  });

  test('never shows a stale or a false figure, and hands over the whole answer', async () => {
    await page.selectOption('#preset', 'Correlation: how fragile?');
    await text('solve-detail').toMatch(/Its square is exactly/);
    await page.selectOption('#preset', 'Quadratic: 2,000 arrows');
    await text('solve-items').toMatch(/(\d+, ){500}/);
    for (const part of ['#arrows polyline', '#regions .mark', '#regions text'])
      expect(await page.locator(part).count()).toBeGreaterThan(0);
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#solve-download')]);
    const { value } = JSON.parse(readFileSync(await download.path(), 'utf8'));
    expect(await number('solve-value')).toBe(value);
    await page.selectOption('#solve-sense', 'min');
    await text('solve-value').not.toBe(value.toLocaleString('en-US'));

    await upload('solve-file', 'table.csv', 'u,v\n1,2\n3,-4\n');
    await text('solve-message').toMatch(/^[^-]*Set “A table holds”/);
    await text('solve-status').toBe('');
    await text('solve-preview').toMatch(/headeruv/);
    await page.selectOption('#solve-type', 'product');
    await text('solve-status').toBe('proved optimal');
  });

  test('asks the table the named questions', async () => {
    await page.click('nav [href="#subset"]');
    await text('subset-status').toBe('proved optimal');
    await page.selectOption('#column-a', 'bill_depth_mm');
    await page.selectOption('#statistic', 'classify');
    await page.selectOption('#subset-class', 'sex=male');
    await text('subset-value').toBe('29');
    expect(await page.locator('#scatter .mark').count()).toBe(29);
    expect(await page.locator('#subset-preview .skipped').count()).toBe(1);
    await page.selectOption('#statistic', 'two-means');
    await text('subset-line').toMatch(/rows around.*rows around/);
    await page.selectOption('#statistic', 'fragility');
    await text('subset-all').toMatch(/flip the slope/);
    await page.selectOption('#column-a', 'flipper_length_mm');
    await page.selectOption('#statistic', 'lts');
    await text('subset-all').toMatch(/squared error/);
  });

  test('finds the best subset of penguins, and of a file with hostile names', async () => {
    await page.click('nav [href="#subset"]');
    await text('subset-k-text').toMatch(/of 342/);
    await page.fill('#subset-k', '200');
    await text('subset-value').toBe('5,531,970');
    await page.selectOption('#statistic', 'r2');
    await text('subset-value').toBe('0.9582209');

    await upload('subset-file', 'words.csv', 'a,b\nx,1\ny,2\n');
    await text('subset-message').toMatch(/needs two columns/);
    await text('subset-value').toBe('–');
    await upload('subset-file', 'own.csv', `=1+1,${MARKUP}\n1,2\n2,4\n3,9\n4,8\n5,1\n`);
    await text('subset-line').toBe(`${MARKUP} = 0 + 2 × =1+1.`);
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#subset-download')]);
    expect(readFileSync(await download.path(), 'utf8')).toBe(
      `row,"'=1+1","${MARKUP}",kept\n0,1,2,1\n1,2,4,1\n2,3,9,0\n3,4,8,1\n4,5,1,0\n`,
    );
  });

  test('gives each form its own controls for reading a table', async () => {
    await upload('subset-file', 'marks.csv', 'u;v\n1,000;2\n2,000;4\n3,000;6\n');
    await text('subset-message').toMatch(/Set “Decimal mark”/);
    await page.selectOption('#subset-form [data-option="decimal"]', ',');
    await text('subset-line').toBe('v = 0 + 2 × u.');
    expect(await page.inputValue('#solve-form [data-option="decimal"]')).toBe('');
  });

  test('races, checks the answers, and copies the figures', async () => {
    await page.click('nav [href="#benchmark"]');
    await page.selectOption('#race-size', 'Large');
    await page.click('#race-run');
    await page.click('#race-cancel');
    await text('race-message').toBe('Cancelled.');
    await page.selectOption('#race-size', 'Small');
    await page.click('#race-run');
    await page.click('#race-copy', { timeout: 120_000 });
    await text('race-message').toBe('Copied.');
    const figures = await page.evaluate(() => navigator.clipboard.readText());
    expect(figures).toContain('323,600');
    expect(/wins: [\d.]+ times/.test(figures)).toBe(webgpu);
    expect(figures.match(webgpu ? /GPU [\d.]+ s. Both gave/g : /CPU [\d.]+ s. The answer is/g)).toHaveLength(3);
  });

  test('fits the screen, ran no markup, and asked for nothing outside', async () => {
    for (const view of ['arrangement', 'solve', 'subset', 'benchmark']) {
      await page.click(`nav [href="#${view}"]`);
      await page.waitForSelector(`#view-${view}`);
      expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), view).toBeLessThanOrEqual(0);
    }
    expect(await page.title()).toMatch(/^topes/);
    expect(trouble).toEqual([]);
    expect(readFileSync(join(file('site'), 'index.html'), 'utf8')).not.toMatch(/(src|href)="(\/|http)/);
  });
});
