import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { hostileSnapshot } from '../support/hostile';
import { describeWith, program } from '../support/needs';
import { cli, temporaryFile } from '../support/run';
import { useChromium } from './chromium';

describeWith([program('chromium')], 'the HTML report in Chromium', () => {
  const newPage = useChromium();

  async function open(targets, options) {
    const file = temporaryFile('report.html');
    await cli(['report', ...targets, '--html', file]);
    const opened = await newPage(options);
    await opened.page.goto(pathToFileURL(file).href);
    return opened;
  }

  it.each([
    ['light', 'rgb(244, 245, 247)'],
    ['dark', 'rgb(17, 20, 26)'],
  ])('in %s, has the gravest verdict first, its charts, and no outside request', async (colorScheme, background) => {
    const { page, requests, errors, keepPicture } = await open(
      ['sim:nvme', 'sim:standby', 'sim:failing', 'sim:nonesuch'],
      { colorScheme },
    );
    await keepPicture(`report-${colorScheme}`);
    expect(await page.locator('section').first().locator('.badge').allTextContents()).toEqual([
      'failing',
      'error',
      'standby',
      'ok',
    ]);
    for (const name of ['Failing sectors on the surface', 'Self-tests over time', 'Temperature history'])
      expect(await page.locator('#drive-0').getByRole('img', { name }).isVisible()).toBe(true);
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe(background);
    expect([requests.length, errors]).toEqual([1, []]);
  });

  it("shows a drive's strings as text, and fits a phone", async () => {
    const { page, errors } = await open([await hostileSnapshot()], { viewport: { width: 390, height: 800 } });
    expect(await page.locator('#drive-0 .title').textContent()).toContain('<script>x=1</script>\\x1b[2J');
    expect([
      await page.locator('script').count(),
      errors,
      await page.evaluate('document.documentElement.scrollWidth'),
    ]).toEqual([0, [], 390]);
  });
});
