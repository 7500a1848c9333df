// How `amr extract` works out the reading of a stream.
import { expect, test } from 'vitest';
import { allReadings, describeReading, rfcOptionsOf } from '../../../src/amr/capture/reading.js';
import { Survey } from '../../../src/amr/capture/survey.js';
import * as draft from '../../../src/amr/draft2000/index.js';
import * as rfc from '../../../src/amr/rfc4867/index.js';
import { createRandom } from '../../../src/core/random.js';
import { framesOf, headerOf, randomSpeech, range, steady } from '../../support/amr.js';
import { drain } from '../../support/stage.js';

function readingsOf(packets) {
  const survey = new Survey();
  for (const packet of packets) survey.add(packet.payload ? packet : headerOf(packet));
  return survey.best().map(({ reading }) => describeReading(reading));
}

test.each(allReadings().map((reading) => [describeReading(reading), reading]))('finds %s', (name, reading) => {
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
  expect(readingsOf(drain(packetizer, frames))).toEqual([name]);
});

test.each([false, true])('tells the packings apart in every steady mode, wideband %s', (wideband) => {
  for (const type of range(0, wideband ? 10 : 9)) {
    for (const [octetAlign, packing] of [
      [false, 'bandwidth-efficient'],
      [true, 'octet-aligned'],
    ]) {
      const packets = drain(
        rfc.createPacketizer({ wideband, octetAlign }),
        framesOf(new Array(6).fill(type), wideband),
      );
      expect(readingsOf(packets)).toEqual([`${wideband ? 'AMR-WB' : 'AMR'} ${packing}`]);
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
])('tells frames, repeats, channels and parity apart: case %#', (format, options, name) => {
  expect(readingsOf(drain(format.createPacketizer(options), steady(120)).slice(2))).toEqual([name]);
});

test('takes no random payloads for AMR, whatever their length', () => {
  const random = createRandom(1);
  for (const length of [2, 4, 7, 14, 20, 32, 33, 61, 160]) {
    const packets = range(0, 20).map((i) => ({ sequence: i, timestamp: 160 * i, payload: random.bytes(length) }));
    expect(readingsOf(packets)).toEqual([]);
  }
});

test('takes no DTMF event for AMR', () => {
  for (const digit of range(0, 17)) {
    const packets = range(0, 5).map((i) => ({
      sequence: i,
      timestamp: 0,
      payload: Uint8Array.of(digit, i < 2 ? 10 : 0x8a, 1, 64),
    }));
    expect(readingsOf(packets)).toEqual([]);
  }
});
