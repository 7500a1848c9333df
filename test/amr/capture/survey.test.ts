// How `extractCapture` works out the reading of a stream.
import { expect, test } from 'vitest';
import { allReadings, describeReading, rfcOptionsOf } from '../../../src/amr/capture/reading.js';

import * as draft from '../../../src/amr/draft2000/index.js';
import * as rfc from '../../../src/amr/rfc4867/index.js';
import { createRandom } from '../../../src/core/random.js';
import { captureOf, framesOf, randomSpeech, range, steady } from '../../support/amr.js';
import { extract, stream } from '../../support/capture.js';
import { drain } from '../../support/stage.js';

async function readingsOf(packets) {
  const { streams } = await extract(packets[0].payload ? packets : captureOf(packets));
  return streams.flatMap(({ tracks }) => tracks.map(describeReading));
}

test.each(
  allReadings()
    .filter(({ framing }) => !framing)
    .map((reading) => [describeReading(reading), reading]),
)('finds %s', async (name, reading) => {
  const wideband = reading.band === 'wide';
  const frames = randomSpeech(createRandom(3), 90, { wideband, pauses: true });
  const packetizer =
    reading.format === 'rfc4867'
      ? rfc.createPacketizer({
          ...rfcOptionsOf(reading),
          framesPerPacket: 3,
          interleaving: reading.interleaved ? 9 : undefined,
        })
      : draft.createPacketizer({ framesPerPacket: 3, parity: reading.redundancy ? { depth: 2 } : undefined });
  expect(await readingsOf(drain(packetizer, frames))).toEqual([name]);
});

test.each([false, true])('tells the packings apart in every steady mode, wideband %s', async (wideband) => {
  for (const type of range(0, wideband ? 10 : 9)) {
    for (const [octetAlign, packing] of [
      [false, 'bandwidth-efficient'],
      [true, 'octet-aligned'],
    ]) {
      const packets = drain(
        rfc.createPacketizer({ wideband, octetAlign }),
        framesOf(new Array(6).fill(type), wideband),
      );
      expect(await readingsOf(packets)).toEqual([`${wideband ? 'AMR-WB' : 'AMR'} ${packing}`]);
    }
  }
});

test.each([
  [rfc, { framesPerPacket: 2 }, 'AMR bandwidth-efficient'],
  [rfc, { repeat: 1 }, 'AMR bandwidth-efficient'],
  [rfc, { channels: 2 }, 'AMR bandwidth-efficient, 2 channels'],
  [rfc, { channels: 3, framesPerPacket: 2, repeat: 2 }, 'AMR bandwidth-efficient, 3 channels'],
  [rfc, { channels: 2, framesPerPacket: 2, interleaving: 4 }, 'AMR octet-aligned, interleaved, 2 channels'],
  [draft, { repeat: 1 }, 'AMR draft2000'],
  [draft, { repeat: 1, repeatOctets: 8 }, 'AMR draft2000'],
  [draft, { framesPerPacket: 2 }, 'AMR draft2000'],
  [draft, { parity: 'default' }, 'AMR draft2000, parity'],
])('tells frames, repeats, channels and parity apart: case %#', async (format, options, name) => {
  expect(await readingsOf(drain(format.createPacketizer(options), steady(120)).slice(2))).toEqual([name]);
});

test('takes no random payloads for AMR, whatever their length', async () => {
  const random = createRandom(1);
  for (const length of [2, 4, 7, 14, 20, 32, 33, 61, 160]) {
    const packets = stream(range(0, 20).map(() => random.bytes(length)));
    expect(await readingsOf(packets)).toEqual([]);
  }
});

test('takes no DTMF event for AMR', async () => {
  for (const digit of range(0, 17)) {
    const packets = stream(
      range(0, 5).map((i) => Uint8Array.of(digit, i < 2 ? 10 : 0x8a, 1, 64)),
      { ticks: 0 },
    );
    expect(await readingsOf(packets)).toEqual([]);
  }
});
