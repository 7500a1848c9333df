import { renameSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openSignalOutput } from '../../../src/cli/m17/signal-output.js';
import { concatBytes } from '../../../src/core/bytes.js';
import { toHex } from '../../../src/core/hex.js';
import { createRandom } from '../../../src/core/random.js';
import * as draft from '../../../src/m17/draft2020/index.js';
import { createMonitor } from '../../../src/m17/monitor/index.js';
import * as v2 from '../../../src/m17/v2/index.js';
import { scratch } from '../../support/cli.js';
import { readBytes } from '../../support/files.js';
import { addresses, dataIn, hearAll, noisySymbols, sendAll } from '../../support/m17-air.js';
import { voiceStart } from '../../support/m17-values.js';

const data = createRandom(1).bytes(16 * 21);
const zeros = new Uint8Array(84 * 12);
const TRANSMISSIONS = [
  ['v2', sendAll(v2.createSender({ ...addresses, dataType: 'data' }), data), data],
  ['draft2020', sendAll(draft.createSender({ ...addresses, start: { ...voiceStart, streamType: 1 } }), zeros), zeros],
];

function write(path: string, format, wire: Uint8Array) {
  const output = openSignalOutput(path, { revision: 'v2', format });
  output.write(wire);
  output.commit();
}

function read(name: string, revision) {
  const events = hearAll(createMonitor({ name, revision }), readBytes(name));
  return [events[0].format, dataIn(events)];
}

test.each([
  ['bin-packed', 'b4'],
  ['bin-unpacked', '02030100'],
  ['sym-int8', 'fffd0301'],
  ['sym-int16', 'fffffdff03000100'],
  ['sym-float32', '000080bf000040c0000040400000803f'],
])('%s holds the symbols −1, −3, +3, +1 as %s', (format, hex) => {
  const path = scratch()('out');
  write(path, format, Uint8Array.of(0xb4));
  expect(toHex(readBytes(path))).toBe(hex);
});

test.each([
  ['wav', 'x.WAV'],
  ['raw', 'x.rrc'],
  ['sym-float32', 'x.sym'],
  ['sym-int8', 'x.sym'],
  ['sym-int16', 'x.sym'],
  ['bin-packed', 'x.bin'],
  ['bin-unpacked', 'x.bin'],
])('%s is recognised as %s and with no extension, also after a long silence', (layout, name) => {
  const path = scratch();
  for (const [revision, wire, expected] of TRANSMISSIONS) {
    write(path(name), layout, wire);
    expect(read(path(name), revision)).toEqual([layout, expected]);
    if (layout !== 'wav') writeFileSync(path(name), concatBytes([new Uint8Array(70_004), readBytes(path(name))]));
    renameSync(path(name), path('nameless'));
    expect(read(path('nameless'), revision)).toEqual([layout, expected]);
  }
});

test('soft symbols may have any level and offset', () => {
  const path = scratch()('soft.sym');
  const soft = noisySymbols(createRandom(2), TRANSMISSIONS[0][1], 0.4);
  writeFileSync(
    path,
    soft.map((symbol) => 800 * symbol + 300),
  );
  expect(read(path, 'v2')).toEqual(['sym-float32', data]);
  writeFileSync(
    path,
    Int8Array.from(soft, (symbol) => -24 * symbol),
  );
  expect(read(path, 'v2')).toEqual(['sym-int8', data]);
  for (const level of [20, 800, 7168]) {
    writeFileSync(
      path,
      Int16Array.from(soft, (symbol) => level * symbol),
    );
    expect(read(path, 'v2')).toEqual(['sym-int16', data]);
  }
});
