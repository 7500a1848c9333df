import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Browser, BrowserContextOptions } from 'playwright-core';
import { projectPath } from './files.js';

export const WORKBENCH = projectPath('dist/workbench.html');

/** Opens the built page from disk. `complaints` gathers every console error, uncaught error and request. */
export async function openWorkbench(browser: Browser, hash = '', options: BrowserContextOptions = {}) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 }, ...options });
  page.setDefaultTimeout(60_000);
  const address = pathToFileURL(WORKBENCH).href;
  const complaints: string[] = [];
  page.on('console', (message) => /error|warning/.test(message.type()) && complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(`${error}`));
  page.on('dialog', (dialog) => complaints.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on('request', (request) => {
    const url = request.url();
    if (url.split('#')[0] !== address && !url.startsWith('blob:')) complaints.push(`a request: ${url}`);
  });
  await page.goto(address + hash);

  const view = page.locator('main > section:not([hidden])');
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  return {
    page,
    view,
    complaints,
    button,
    /** Waits until a part of the view that is shown has some text. */
    sees: (text: string | RegExp, selector = ':scope') =>
      view.locator(selector).filter({ hasText: text }).first().waitFor(),
    rows: (table: string) => view.getByRole('grid', { name: table }).locator('[data-index]'),
    choose: (...paths: string[]) => page.setInputFiles('input[type=file]', paths),
    async drop(name: string, bytes: Uint8Array) {
      await page.evaluate(
        ([name, base64]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (each) => each.charCodeAt(0))], name));
          document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
        },
        [name, Buffer.from(bytes).toString('base64')],
      );
    },
    /** Presses a button, and gives the file that it saves. */
    async save(name: string) {
      const [download] = await Promise.all([page.waitForEvent('download'), button(name).click()]);
      return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
    },
  };
}
