// How long the workbench blocks its page while it opens long files, and is then used. It fails above 200 ms.
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decodeStorage, unwrap } from '../../src/amr/index.js';
import { createPacketizer } from '../../src/amr/rfc4867/index.js';
import { createRandom } from '../../src/core/random.js';
import { encodeDatagram, encodePcap } from '../../src/formats/index.js';
import { encodePcm16 } from '../../src/formats/pcm.js';
import { encodeWavHeader } from '../../src/formats/wav-header.js';
import { createModulator } from '../../src/m17/index.js';
import { createSender } from '../../src/m17/v2/index.js';
import { launchChromium } from '../support/browser.js';
import { readBytes } from '../support/files.js';
import { openWorkbench } from '../support/workbench.js';

const LIMIT_MS = 200;
const random = createRandom(1);

/** Twenty calls of 30 s. */
function recording() {
  const modulator = createModulator({ sampleRate: 48_000 });
  const sender = createSender({ source: 'N0CALL', destination: '@ALL' });
  const calls = Array.from({ length: 20 }, () => Buffer.concat([sender.push(random.bytes(16 * 747)), sender.flush()]));
  const audio = Buffer.concat([...calls.map((call) => modulator.push(call)), modulator.flush()].map(encodePcm16));
  return Buffer.concat([encodeWavHeader(48_000, 1, audio.length), audio]);
}

/** Both sides of a call, each with 2% loss. */
function capture() {
  const { frames } = unwrap(decodeStorage(readBytes('vectors/samples/speech-all-modes.amr')));
  const ends = [1, 2].map((host) => ({ address: `192.0.2.${host}`, port: 5004 }));
  const senders = [1, 2].map((ssrc) => createPacketizer({ ssrc }));
  const packets = [];
  for (let slot = 0; slot < 180_000; slot++) {
    for (const [side, sender] of senders.entries()) {
      const route = { time: slot / 50, source: ends[side], destination: ends[1 - side] };
      for (const payload of sender.push(frames[(slot + 100 * side) % frames.length]))
        if (!random.chance(0.02)) packets.push(encodeDatagram({ ...route, payload }));
    }
  }
  return encodePcap(packets);
}

/** The longest task of the page's own thread in a trace, in milliseconds of CPU time and on the clock. */
function longestTask(trace: Buffer) {
  const events = JSON.parse(`${trace}`).traceEvents;
  const threads = events.filter(({ args }) => args?.name === 'CrRendererMain').map(({ pid, tid }) => `${pid} ${tid}`);
  const tasks = events.filter(({ pid, tid, tdur }) => tdur && threads.includes(`${pid} ${tid}`));
  if (tasks.length === 0) throw new Error('the trace has no task of the page');
  return ['tdur', 'dur'].map((key) => tasks.reduce((most, task) => Math.max(most, task[key] / 1000), 0));
}

const folder = mkdtempSync(join(tmpdir(), 'airwire-'));
const browser = await launchChromium();
try {
  const { page, view, choose, sees, complaints } = await openWorkbench(browser);
  page.setDefaultTimeout(900_000);
  await sees('Decodes');
  console.log('| File | MB | Opens in, s | Longest task, ms of CPU | ms on the clock |\n|---|---|---|---|---|');
  for (const [title, name, make, table, last] of [
    ['Ten minutes of M17 at 48 kHz', 'calls.wav', recording, 'Frames', /^9:59.*stream 746/],
    ['One hour of a two-way AMR call', 'call.pcap', capture, 'Packets', /59:59/],
  ]) {
    const path = join(folder, name);
    writeFileSync(path, make());
    await browser.startTracing(page, { categories: ['toplevel'] });
    const start = performance.now();
    await choose(path);
    // Searching by role would itself be a long task.
    const list = view.locator(`.table[aria-label=${table}]`);
    await list.waitFor();
    const seconds = (performance.now() - start) / 1000;
    await list.press('End');
    await sees(last, '[aria-selected=true]');
    for (const key of '++++0') await view.locator('canvas[tabindex]').press(key);
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 500)));
    const [cpu, clock] = longestTask(await browser.stopTracing());
    const figures = [statSync(path).size / 1e6, seconds, cpu, clock].map((figure) => figure.toFixed(0));
    console.log(`| ${title} | ${figures.join(' | ')} |`);
    if (cpu > LIMIT_MS) process.exitCode = 1;
  }
  if (complaints.length > 0) throw new Error(complaints.join('\n'));
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
