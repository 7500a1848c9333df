// The built page, opened from disk in Chromium. Starting it takes long, so the tests share one and take turns.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import axe from 'axe-core';
import type { Browser } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { broadcastFrames, modulate } from '../../src/ardop/index.js';
import { encodeDatagram, encodePcap, encodeSigmfMeta, encodeWav } from '../../src/formats/index.js';
import * as draft from '../../src/m17/draft2020/index.js';
import { createIqModulator, createModulator } from '../../src/m17/index.js';
import * as v2 from '../../src/m17/v2/index.js';
import { join } from '../support/ardop-air.js';
import { launchChromium } from '../support/browser.js';
import { airwire, scratch } from '../support/cli.js';
import { outsideSample, projectPath, readBytes } from '../support/files.js';
import { openWorkbench } from '../support/workbench.js';

const MARKUP = '<img src=x onerror=alert(1)><script>alert(2)</script>';
const SETUP = { kind: 'lsf', destination: 'N0CALL', source: 'AB1CD/M', type: 5, meta: 'f5b165224a58b791df6af1d861cd' };
const WIRE = Buffer.from(v2.encodeFrame({ ...SETUP, meta: Buffer.from(SETUP.meta, 'hex') })).toString('hex');
/** The same from an encoder that swaps its two polynomials. */
const SWAPPED = '55f7a1399a20b04938cf540019424f97c1f789db3b76509acd0fc8f4169a5961d7461909a1d588b24763df6eaf334cae';
const WINMOR = projectPath('test/fixtures/winmor-exchange.wav');
const LOSSY = projectPath('test/fixtures/amr-draft2000-lossy.pcap');

let browser: Browser;
let bench: Awaited<ReturnType<typeof openWorkbench>>;

beforeAll(async () => {
  browser = await launchChromium();
  bench = await openWorkbench(browser);
}, 300_000);
afterAll(() => browser?.close());
afterEach(() => expect(bench.complaints.splice(0)).toEqual([]));

const go = (hash: string) => bench.page.evaluate((to) => location.assign(to), hash);
const address = () => new URLSearchParams(new URL(bench.page.url()).hash.slice(1));
const field = (label: string) => bench.view.getByLabel(label, { exact: true });
const bit = (index: number) => bench.view.locator(`[data-bit="${index}"]`);
const soon = (read) => expect.poll(read, { timeout: 60_000 });
const sms = (text: string) => v2.encodePacket({ source: 'AB1CD', destination: '@ALL', ...v2.smsData(text) });
const through = (stage, input) => Float32Array.from([...stage.push(input), ...stage.flush()]);
const messageOf = ({ stderr }) => stderr.trim().replace(/^error: /, '');

/** How many colours a canvas has. It reads a copy, since Chromium warns when one canvas is read again. */
const coloursIn = (selector: string) =>
  bench.view.locator(`${selector} canvas`).evaluate((canvas) => {
    const { width, height } = canvas;
    const copy = new OffscreenCanvas(width, height).getContext('2d');
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, width, height);
    return new Set(new Uint32Array(data.buffer)).size;
  });

describe('Frame', () => {
  test('the first screen is an example, whose slider goes past what the code corrects', async () => {
    await bench.sees('3 bits corrected by convolve', '.verdict');
    await field('Noise').fill('30');
    await bench.sees('Does not decode', '.verdict');
    await bench.button('A faulty encoder').click();
    await bench.sees('the fault is in stage fields', '.verdict');
    for (const [name, text] of [
      ['WINMOR block', 'corrected by reed-solomon'],
      ['AMR payload', 'modeRequest'],
      ['ARDOP connect', '18 bytes, 1 byte corrected'],
    ]) {
      await bench.button(name).click();
      await bench.sees(text);
    }
  });

  test('wire, value and address follow one another', async () => {
    await field('Codec').selectOption('m17.address');
    // The example of the specification, appendix A.
    await field('Value').fill('AB1CD');
    await soon(() => field('Wire, as hex').inputValue()).toBe('0000009fdd51');
    expect([...address()].join(' ')).toBe('codec,m17.address wire,0000009fdd51');
    await field('Value').fill('MUCH-TOO-LONG');
    await bench.sees('9', '.field .notice');
    await field('Wire, as hex').fill('ff ff ff ff ff ff');
    await soon(() => field('Value').inputValue()).toBe('"@ALL"');

    await go(`#codec=fec.crc&wire=313233343536373839cbf43926&options=${encodeURIComponent('{"name":"crc32"}')}`);
    await soon(() => field('Options').inputValue()).toBe('{"name":"crc32"}');
    await bench.sees('crc', '.stages summary');
  });

  test('pointing lights the other side, and a flipped bit is corrected or fails the check', async () => {
    await go(`#codec=m17.v2.frame&wire=${WIRE}`);
    await bench.sees('AB1CD/M', '.stages');
    await bench.view.locator('.row', { hasText: 'sync' }).hover();
    await soon(() => bench.view.locator('.bits .lit').allTextContents()).toEqual([...'0101010111110111']);
    await bit(100).hover();
    await bench.sees('coded', '.row.lit');
    await bit(100).click();
    await bench.sees('1 bit corrected by convolve', '.verdict');
    await bench.page.keyboard.press('ArrowRight');
    await bench.page.keyboard.press('Space');
    await bench.sees('2 bits corrected', '.verdict');
    expect(await bench.view.locator('.wrong').evaluateAll((all) => all.map((each) => each.dataset.bit))).toEqual([
      '100',
      '101',
    ]);
    expect(BigInt(`0x${address().get('wire')}`) ^ BigInt(`0x${WIRE}`)).toBe(3n << 282n);

    await field('Codec').selectOption('m17.v2.setup');
    await bench.sees('Decodes: 30 bytes', '.verdict');
    await bit(7).click();
    await bench.sees(/Does not decode.*CRC/, '.verdict');
  });

  test('an expected value gives the diagnosis, and the vectors verify', async () => {
    await go(`#codec=m17.v2.frame&wire=${SWAPPED}`);
    await bench.sees('Does not decode', '.verdict');
    await field('Expected value').fill(JSON.stringify(SETUP));
    await bench.sees('the fault is in stage convolve', '.verdict');
    await field('Wire, as hex').fill(WIRE);
    await bench.sees('the wire is that of the expected value', '.verdict');

    const { name, bytes } = await bench.save('Vectors as JSON');
    expect(JSON.parse(`${bytes}`).cases[0]).toMatchObject({ check: 'both', wire: WIRE, value: SETUP });
    const path = scratch()(name);
    writeFileSync(path, bytes);
    expect(airwire(['vectors', 'verify', path]).status).toBe(0);
    const header = await bench.save('Vectors as C');
    expect([header.name, `${header.bytes}`]).toEqual(['m17.v2.frame.h', expect.stringContaining('"AB1CD/M"')]);
  });

  test.each([
    [`#codec=${encodeURIComponent(MARKUP)}&wire=00`, 'unknown codec "<img src=x'],
    ['#codec=m17.v2.frame&wire=%zz', 'hex may hold only'],
    ['#codec=winmor.block&wire=00&options={', 'not valid JSON'],
    ['#codec=m17.v2.frame&wire=', 'Does not decode'],
    [`#${encodeURIComponent(MARKUP)}`, `The address has "${MARKUP}"`],
  ])('the bad address %s is explained', async (hash, message) => {
    await go(hash);
    await bench.page.getByRole('alert').filter({ hasText: message }).waitFor();
    expect(await bench.page.locator('#app img, #app script').count()).toBe(0);
  });
});

describe('Recording', () => {
  test('WINMOR: frames are drawn and open in the Frame view, Back and Forward work, and data is saved', async () => {
    await bench.choose(WINMOR);
    await bench.sees(/winmor-exchange.wav.*WINMOR.*5 frames/, '.source');
    await bench.sees('N0CALL to AB1CD-15', '.transmissions');
    await bench.view.getByRole('img', { name: 'Constellation' }).waitFor();
    await soon(() => coloursIn('.spectrogram')).toBeGreaterThan(200);
    await soon(() => coloursIn('.symbols')).toBeGreaterThan(10);
    expect(`${(await bench.save('Save data')).bytes}`).toBe('The quick brown fox jumps over the lazy dog. '.repeat(5));

    await bench.view.locator('.spectrogram canvas').click({ position: { x: 150, y: 130 } });
    await bench.sees('connect N0CALL to AB1CD-15', '.symbols');
    await bench.view.getByRole('link', { name: 'Open the frame' }).click();
    await bench.sees('AB1CD-15', '.stages');
    await bench.page.goBack();
    await bench.sees('connect N0CALL', '.frames [aria-selected=true]');
    await bench.page.goForward();
    await bench.sees('Decodes: 19 bytes', '.verdict');
  });

  test('ARDOP: a broadcast after a session keeps its ID frame, and its hole shows before it is saved', async () => {
    const [id, first, , last] = broadcastFrames(Buffer.alloc(40, 'a'), { caller: 'AB1CD', mode: '4PSK.200.100S' });
    const frames = [{ kind: 'end', session: 7 }, id, first, last];
    const samples = join(...frames.map((frame) => modulate(frame)));
    await bench.drop('hole.wav', encodeWav({ sampleRate: 12_000, samples }));
    await bench.sees(/hole.wav.*ARDOP.*wav at 12 kHz/, '.source');
    await bench.sees(/AB1CD.*3 frames, broadcast/, '.transmissions [data-index="1"]');
    await bench.sees('warning: the broadcast from AB1CD has a hole after 16 bytes', '.lines');
  });

  test('markup in an SMS stays text', async () => {
    await bench.drop('sms.wav', encodeWav({ sampleRate: 48_000, samples: through(createModulator(), sms(MARKUP)) }));
    await bench.sees(`SMS: ${MARKUP}`, '.lines');
    expect(await bench.page.locator('#app img, #app script').count()).toBe(0);
    await bench.view.getByRole('grid', { name: 'Frames' }).press('Enter');
    await bench.sees('AB1CD', '.stages');
  });

  test('IQ with no header is read once its rate is given, by hand or by SigMF', async () => {
    const iq = through(createIqModulator({ sampleRate: 96_000, offsetHz: 20_000 }), sms('from IQ'));
    await bench.drop('sdr.cf32', new Uint8Array(iq.buffer));
    await bench.sees('sampleRate must be given', '[role=alert]');
    await bench.view.getByLabel('Sample rate').fill('96000');
    await bench.page.keyboard.press('Enter');
    await bench.sees(/(19\.9|20|20\.1) kHz, packet, from IQ/, '.transmissions');
    const path = scratch();
    writeFileSync(path('a.sigmf-data'), iq);
    writeFileSync(
      path('a.sigmf-meta'),
      encodeSigmfMeta({ format: 'cf32', sampleRate: 96_000, frequency: 433_475_000 }),
    );
    await bench.choose(path('a.sigmf-meta'), path('a.sigmf-data'));
    await bench.sees(/M17.*tuned to 433.475 MHz/, '.source');
    await soon(() => coloursIn('.spectrogram')).toBeGreaterThan(200);
  });

  test('the 2020 draft and reflector traffic are told from the rest, and their frames open', async () => {
    const start = { streamType: 0xc2, streamSubtype: 0x32, encryptionType: 0, encryptionSubtype: 0, keyIndex: 0 };
    const addresses = { source: 'N0CALL', destination: '@ALL' };
    const sender = draft.createSender({ ...addresses, start: { ...start, paddingType: 0, paddingSubtype: 0 } });
    await bench.drop('old.bin', Buffer.concat([sender.push(new Uint8Array(256).fill(7)), sender.flush()]));
    await bench.sees(/old.bin.*M17 2020 draft/, '.source');
    for (const [row, codec] of [
      [0, 'packet'],
      [1, 'frame'],
    ]) {
      await bench.rows('Frames').nth(row).getByRole('link').click();
      await soon(() => field('Codec').inputValue()).toBe(`m17.draft2020.${codec}`);
      await bench.sees('Decodes', '.verdict');
      await bench.page.goBack();
    }
    const end = { address: '192.0.2.1', port: 17_000 };
    const payload = v2.encodeDatagram({ kind: 'conn', source: 'N0CALL', module: 'A' });
    await bench.drop(
      'reflector.pcap',
      encodePcap([encodeDatagram({ time: 1, source: end, destination: end, payload })]),
    );
    await bench.sees('CONN: N0CALL, module A', '.lines');
  });

  test('other programs: the voice of OpenRTX, the symbols of m17-fme and a frame of ardopcf', async ({ skip }) => {
    const [voice, symbols, frame] = ['m17-v2-voice-48k-s16le.raw', 'm17-v2-sms.sym', 'ardop/52-8PSK.500.100.E.wav'].map(
      (name) => outsideSample(name, skip),
    );
    await bench.choose(voice);
    await bench.sees('OPNRTX to @ALL', '.transmissions');
    const path = scratch()('voice.c2');
    airwire(['m17', 'decode', voice, '--voice', path]);
    expect((await bench.save('Save Codec 2 frames')).bytes).toEqual(readFileSync(path));
    await bench.view.getByRole('grid', { name: 'Frames' }).press('End');
    await bench.sees(/stream 66\d/, '.frames [aria-selected=true]');

    await bench.choose(symbols);
    await bench.sees(/SMS: Lorem ipsum.*id est laborum\./, '.lines');
    await bench.choose(frame);
    await bench.sees(/52-8PSK.*ARDOP/, '.source');
    await bench.view.getByRole('link', { name: 'Open the frame' }).click();
    await soon(() => field('Value').inputValue()).toContain('8PSK.500.100');
  });

  test('a long file can be cancelled, and gives way to a second one', async () => {
    const path = scratch()('long.wav');
    writeFileSync(
      path,
      encodeWav({ sampleRate: 8000, samples: new Float32Array(2e7).map((_, i) => Math.sin(i * i) / 2) }),
    );
    await bench.choose(path);
    await soon(() => bench.view.getByRole('progressbar').evaluate(({ value }) => value)).toBeGreaterThan(0);
    await bench.button('Cancel').click();
    await bench.button('Start again').click();
    await bench.view.getByRole('progressbar').waitFor();
    await bench.drop('second.bin', sms('second'));
    await bench.sees('SMS: second', '.lines');
    // One is for frames, and one holds this file. A capture has not been opened yet.
    await soon(() => bench.page.workers().length).toBe(2);
  });

  test('each example decodes, and noise takes its frames away', async () => {
    await go('#view=recording');
    for (const [name, text] of [
      ['WINMOR session', /bytes of data: QST de N0CALL/],
      ['ARDOP session', /ARDOP.*8 frames.*300 bytes of data: QST/s],
      ['M17 in IQ', /-12.5 kHz, voice.*12.5 kHz, packet/s],
      ['M17 call and SMS', /[1-9]\d* repaired.*Hello from airwire/s],
    ]) {
      await bench.button(name).click();
      await bench.sees(name, '.source[aria-busy=false]');
      await bench.sees(text);
    }
    await field('Signal to noise').fill('30');
    await bench.sees(': 0 repaired, 0 damaged', '.source');
    await field('Signal to noise').fill('0');
    await bench.sees('found no M17, WINMOR or ARDOP', '[role=alert]');
  });
});

describe('Capture', () => {
  test('the parity recovers more than it loses, until the loss is too much', async () => {
    await go('#view=capture');
    await bench.sees(/, [1-9]\d recovered, 0 partial, \d lost/, '.facts');
    await field('Packet loss').fill('0');
    await bench.sees('395 received, 0 recovered', '.facts');
    await field('Packet loss').fill('60');
    await bench.sees(/partial, \d{3} lost/, '.facts');
  });

  test('a call is restored, played and saved, and a packet opens in the Frame view', async () => {
    await bench.choose(LOSSY);
    await bench.sees('385 received, 10 recovered, 0 partial, 0 lost', '.facts');
    await soon(() => coloursIn('.timeline')).toBeGreaterThan(5);
    expect([...(await bench.save('Save .amr')).bytes]).toEqual([...readBytes('vectors/samples/speech-all-modes.amr')]);
    await bench.button('Play the call').click();
    const audio = bench.page.locator('audio');
    await soon(() => audio.evaluate(({ currentTime }) => currentTime)).toBeGreaterThan(0);
    expect(await audio.evaluate(({ duration }) => duration)).toBeCloseTo(7.9);
    await bench.rows('Packets').nth(3).click();
    await bench.sees('frames[1]', '.stages');
    await bench.sees('Decodes', '.verdict');
    expect([address().get('codec'), address().get('options')]).toEqual([
      'amr.draft2000.payload',
      '{"redundancy":true}',
    ]);
  });

  test('a real call has six streams, and both sides play together', async ({ skip }) => {
    await bench.choose(outsideSample('amr-call-bandwidth-efficient.pcap', skip));
    await bench.sees('6 RTP streams', '.source');
    await bench.rows('Streams').filter({ hasText: '71008205' }).click();
    await bench.sees('Stream 71008205', '.facts');
    const { bytes } = await bench.save('Save .amr');
    expect(createHash('sha256').update(bytes).digest('hex')).toMatch(/^fe8803346ecfbd49/);
    await bench.button('Play the call, both sides').click();
    expect((await bench.save('Save WAV')).bytes.readUInt16LE(22)).toBe(2);
  });

  test('the findings are those of the command', async () => {
    const path = scratch()('cut.pcap');
    writeFileSync(path, readBytes(LOSSY).subarray(0, 9001));
    const findings = airwire(['amr', 'inspect', path, '--json'])
      .events()
      .flatMap((each) => each.findings);
    expect(findings).not.toEqual([]);
    await bench.choose(path);
    for (const { message } of findings) await bench.sees(message, '.notice');
  });
});

test.each([
  ['cut.wav', readBytes(WINMOR).subarray(0, 30), ['m17', 'decode']],
  ['empty.sym', new Uint8Array(), ['m17', 'decode']],
  ['text.pcap', Buffer.from(MARKUP), ['amr', 'inspect']],
])("the broken file %s gets the command line's message", async (name, bytes, command) => {
  const path = scratch();
  writeFileSync(path(name), bytes);
  const message = messageOf(airwire([...command, name], { cwd: path() }));
  expect(message).toContain(name);
  await bench.drop(name, bytes);
  await bench.sees(message, '[role=alert]');
});

test.each([
  ['light', 1360],
  ['dark', 360],
])('in the %s theme, %d pixels wide, all fits and axe finds nothing serious', async (colorScheme, width) => {
  const { page } = bench;
  await page.emulateMedia({ colorScheme });
  await page.setViewportSize({ width, height: 860 });
  await page.evaluate(axe.source);
  for (const [open, part] of [
    [() => go(`#codec=m17.v2.frame&wire=${SWAPPED}&expect=${JSON.stringify(SETUP)}`), '.fault'],
    [() => bench.drop('sms.bin', sms('x'.repeat(300))), '.symbols canvas'],
    [() => bench.choose(LOSSY), '.packets [data-index]'],
  ]) {
    await open();
    await bench.view.locator(part).first().waitFor();
    const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
    const serious = violations.filter(({ impact }) => /serious|critical/.test(impact));
    expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)).toEqual([]);
    const shown = await page.evaluate(() => [
      document.documentElement.dataset.theme,
      document.documentElement.scrollWidth,
    ]);
    expect(shown).toEqual([colorScheme, width]);
  }
});
