import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll } from 'vitest';
import { CACHE } from '../support/artifacts';
import { findProgram } from '../support/needs';

/** Gives a function that opens a page, with the requests and errors that it has had. */
export function useChromium() {
  let browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath: findProgram('chromium') })));
  afterAll(() => browser?.close());
  return async (options) => {
    const [page, requests, errors] = [await browser.newPage(options), [], []];
    page.on('request', (request) => requests.push(request.url()));
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    return {
      page,
      requests,
      errors,
      keepPicture: (name) => page.screenshot({ path: join(CACHE, 'screenshots', `${name}.png`), fullPage: true }),
    };
  };
}
