import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchChromium } from '../support/browser.js';
import { projectPath, vectorFiles } from '../support/files.js';
import { bundle } from '../support/package.js';

const texts = vectorFiles().map((name) => readFileSync(projectPath(name), 'utf8'));
const generated = vectorFiles().flatMap((name, i) => (name.includes('generated') ? texts[i] : []));

const SCRIPT = `
  import { convolutional } from 'airwire/fec';
  import { decodeVectorFile, encodeVectorFile, generateVectors, unwrap, verifyVectors } from 'airwire/vectors';
  const files = ${JSON.stringify(texts)}.map((text) => unwrap(decodeVectorFile(text)));
  const reports = files.map(verifyVectors);
  console.log(JSON.stringify({
    engine: convolutional({ constraint: 7, polynomials: [0x6d, 0x4f] }).engine(),
    passed: reports.reduce((sum, report) => sum + report.passed, 0),
    failed: reports.filter((report) => !report.ok),
    generated: ${JSON.stringify(generated.map((text) => JSON.parse(text).codec))}.map((codec) => encodeVectorFile(generateVectors(codec))),
  }));`;

const POLICIES = { simd: "script-src 'self' 'wasm-unsafe-eval'", typescript: "script-src 'self'" };

const server = createServer(({ url }, response) => {
  const policy = POLICIES[url.slice(1)];
  if (policy) {
    response.writeHead(200, { 'content-type': 'text/html', 'content-security-policy': policy });
    response.end('<script type="module" src="/main.js"></script>');
  } else {
    response.writeHead(200, { 'content-type': 'text/javascript' }).end(url === '/main.js' ? bundle(SCRIPT).text : '');
  }
});
let browser: Browser;

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  server.close();
});

test.each(Object.entries(POLICIES))(
  'every golden vector holds in Chromium with the %s decoder, under %s',
  async (engine) => {
    const page = await browser.newPage();
    const outcome = new Promise((resolve, reject) => {
      page.on('console', (message) => message.type() === 'log' && resolve(JSON.parse(message.text())));
      page.on('pageerror', reject);
    });
    await page.goto(`http://127.0.0.1:${server.address().port}/${engine}`);
    const passed = texts.reduce((sum, text) => sum + JSON.parse(text).cases.length, 0);
    expect(await outcome).toEqual({ engine, passed, failed: [], generated });
  },
);
