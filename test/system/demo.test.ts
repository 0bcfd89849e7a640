import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { host, openBrowser } from '../support/browser.js';
import { ROOT, scratch, topes } from '../support/harness.js';
import { workbook } from '../support/workbook.js';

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
  const downloaded = async (id) => {
    const [download] = await Promise.all([page.waitForEvent('download'), page.click(`#${id}`)]);
    return readFileSync(await download.path(), 'utf8');
  };
  /** The answer's lines as the command prints them. */
  const linesIn = (id) =>
    page.$$eval(`#${id} dt`, (labels) =>
      labels.map((label) => label.textContent.padEnd(10) + label.nextSibling.textContent),
    );
  /** Where on the screen each point of a kind of mark is. */
  const pointsOf = async (selector) => {
    await page.locator('#scatter').scrollIntoViewIfNeeded();
    return page.$$eval(`#scatter > svg > ${selector}`, (paths) =>
      paths.flatMap((path) =>
        Array.from(path.getAttribute('d').matchAll(/M([\d.]+) ([\d.]+)/g), ([, across, up]) => {
          const { x, y } = new DOMPoint(across, up).matrixTransform(path.getScreenCTM());
          return [x, y];
        }),
      ),
    );
  };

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
      const { stdout } = topes(['solve', '-'], { input: await page.inputValue('#problem') });
      expect(await number('solve-value'), preset).toBeCloseTo(Number(/^value +(\S+)/m.exec(stdout)[1]), 5);
      expect(stdout.replaceAll(' (--json lists all)', ''), preset).toContain((await linesIn('solve-lines')).join('\n'));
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
    await text('solve-lines').toMatch(/^selected\d+: /);
    for (const part of ['#arrows polyline', '#regions .mark', '#regions text'])
      expect(await page.locator(part).count()).toBeGreaterThan(0);
    const { value, selected } = JSON.parse(await downloaded('solve-download'));
    expect(selected.length).toBeGreaterThan(500);
    expect(await number('solve-value')).toBe(value);
    await page.selectOption('#solve-sense', 'min');
    await text('solve-value').not.toBe(value.toLocaleString('en-US'));

    await upload('solve-file', 'table.csv', 'u,v\n1,2\n3,-4\n');
    await text('solve-message').toMatch(/^[^-]*Set “A table holds”/);
    await text('solve-status').toBe('');
    await text('solve-preview').toMatch(/headeruv/);
    await page.selectOption('#solve-type', 'product');
    await text('solve-status').toBe('proved optimal');
    expect(await downloaded('solve-table')).toBe('u,v,selected\n1,2,1\n3,-4,0\n');
  });

  test('asks the table the named questions', async () => {
    await page.click('nav [href="#subset"]');
    await text('subset-status').toBe('proved optimal');
    await page.selectOption('#column-a', 'bill_depth_mm');
    await page.selectOption('#statistic', 'classify');
    await page.selectOption('#subset-class', 'sex=male');
    await text('subset-value').toBe('29');
    await text('scatter').toContain('wrong (29)');
    await text('subset-lines').toMatch(/^rulesex = male when/);
    expect(await page.locator('#subset-preview .skipped').count()).toBe(1);
    await page.selectOption('#statistic', 'two-means');
    await text('subset-lines').toMatch(/rows around.*rows around/);
    expect(await pointsOf('.crosses')).toHaveLength(2);
    await page.selectOption('#statistic', 'fragility');
    await text('subset-measure').toMatch(/flip the slope/);
    await page.selectOption('#column-a', 'flipper_length_mm');
    await page.selectOption('#statistic', 'lts');
    await text('subset-measure').toMatch(/squared error/);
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
    await text('subset-lines').toContain(`${MARKUP} = 0 + 2 * =1+1`);
    await text('scatter').toContain(MARKUP.slice(0, 20));
    expect(await downloaded('subset-download')).toMatch(`=1+1,${MARKUP},kept,fitted,residual\n1,2,1,2,0\n`);
  });

  test('follows points as they are dragged, added and removed, in a workbook', async () => {
    const rows = [
      ['name', 'u', 'v', 'side'],
      ['a', 0, 0, 'low'],
      ['b', 10, 0, 'low'],
      ['c', 0, 10, 'top'],
      ['d', 10, 10, 'top'],
    ];
    await upload(
      'subset-file',
      'book.xlsx',
      workbook([
        ['Notes', [['none']]],
        ['Data', rows],
      ]),
    );
    await text('subset-notices').toMatch(/Read the sheet "Data"/);
    await page.selectOption('#statistic', 'classify');
    await text('scatter').toContain('side = low (2)');
    await text('subset-value').toBe('0');

    // A point of one class between two of the other must be wrong, or make one of them so.
    const [a, b, c] = await pointsOf('.dots');
    await page.selectOption('#subset-new-class', 'top');
    await page.mouse.click(...a.map((own, axis) => (own + b[axis]) / 2 + 2 * axis));
    await text('subset-value').toBe('1');
    await text('subset-status').toBe('proved optimal');
    expect(await downloaded('subset-download')).toMatch(
      /^name,u,v,side,predicted\na,0,0,low,[^]*\n,[45][\d.]*,-0[\d.]+,top,\w+\n$/,
    );

    const added = (await pointsOf('.dots')).at(-1);
    await page.mouse.move(...added);
    await page.mouse.down();
    await page.mouse.move(added[0], added[1] - (a[1] - c[1]) * 0.8, { steps: 8 });
    await page.mouse.up();
    await text('subset-value').toBe('0');
    await page.click('#subset-remove');
    await text('scatter').toContain('side = top (2)');
    for (const key of [' ', 'ArrowUp', 'Delete']) await page.press('#scatter', key);
    await text('scatter').toContain('side = low (1)');
    await page.click('#subset-undo');
    await text('scatter').toContain('side = low (2)');
    await page.selectOption('#statistic', 'r2');
  });

  test('gives each form its own controls for reading a table', async () => {
    await upload('subset-file', 'marks.csv', 'u;v\n1,000;2\n2,000;4\n3,000;6\n');
    await text('subset-message').toMatch(/Set “Decimal mark”/);
    await page.selectOption('#subset-form [data-option="decimal"]', ',');
    await text('subset-lines').toContain('v = 0 + 2 * u');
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
