// Makes docs/workbench.png, the picture in the README, from an example of the built page.
import { launchChromium } from '../support/browser.js';
import { projectPath } from '../support/files.js';
import { openWorkbench } from '../support/workbench.js';

const browser = await launchChromium();
try {
  const viewport = { width: 1280, height: 720 };
  const { page, sees, complaints } = await openWorkbench(browser, '#view=recording', { viewport, colorScheme: 'dark' });
  await sees('bytes of data', '.transmissions');
  await sees('8PSK', '.frames');
  await page.waitForFunction(() => document.querySelector('.symbols canvas')?.hasAttribute('width'));
  await page.screenshot({ path: projectPath('docs/workbench.png'), fullPage: true });
  if (complaints.length > 0) throw new Error(complaints.join('\n'));
  console.log('wrote docs/workbench.png');
} finally {
  await browser.close();
}
