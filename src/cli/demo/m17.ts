import { concat, concatBytes } from '../../core/bytes.js';
import type { Stage } from '../../core/stage.js';
import { createChannel, meanPower } from '../../dsp/index.js';
import { createReceiver, createSender } from '../../m17/draft2020/index.js';
import { bytesToSymbols, createDemodulator, createModulator } from '../../m17/index.js';
import type { Conditions, Trip } from './trip.js';

const sampleRate = 48_000;
const scramblerSeed = 0xc0ffee;
const SNR_DB = 15;

/** The 3200 bit/s voice layout, which gives each 32 bytes Reed-Solomon parity, under the 24-bit scrambler. */
const START = {
  streamType: 0xc2,
  streamSubtype: 0x32,
  encryptionType: 0x21,
  encryptionSubtype: 2,
  keyIndex: 0,
  paddingType: 0,
  paddingSubtype: 0,
};

/** Sends whole frames of data as a scrambled stream, through the modem and white noise. */
export function m17Trip(data: Uint8Array, { random, damage }: Conditions): Trip {
  const sender = createSender({ destination: '@ALL', source: 'N0CALL', start: START, scramblerSeed });
  const wire = concatBytes([sender.push(data), sender.flush()]);
  const audio = through(createModulator({ sampleRate }), bytesToSymbols(wire));

  const snrDb = SNR_DB - 20 * Math.log10(damage);
  const channel = createChannel({ sampleRate, snrDb, signalPower: meanPower(audio), seed: random.integer(0, 0xffff) });
  const symbols = through(createDemodulator({ sampleRate }), through(channel, audio));

  const receiver = createReceiver({ scramblerSeed });
  const events = [...receiver.push(symbols), ...receiver.flush()];
  const frames = events.filter((found) => found.event === 'frame');
  const voice = events.filter((found) => found.event === 'voice');
  const damaged = frames.filter((frame) => frame.damaged).length;
  return {
    title: 'M17, 2020 draft: data through a scrambled stream and the 4FSK modem',
    lines: [
      [
        'sent',
        `${data.length} bytes in ${(audio.length / sampleRate).toFixed(1)} s of baseband, scrambled with a 24-bit key`,
      ],
      ['damaged', `white noise: ${damaged} of the ${frames.length} frames heard failed their CRC`],
      ['repaired', `${voice.reduce((sum, each) => sum + each.corrected, 0)} bytes corrected by Reed-Solomon parity`],
    ],
    sent: data,
    received: concatBytes(voice.flatMap((each) => each.frames)),
  };
}

function through(stage: Stage<Float32Array, Float32Array>, input: Float32Array): Float32Array {
  return concat(Float32Array, [stage.push(input), stage.flush()]);
}
