// Random WINMOR frames, and their way through a channel, for tests and benchmarks.
import { concat, equalBytes } from '../../src/core/bytes.js';
import { splitSymbols } from '../../src/core/symbols.js';
import { createChannel } from '../../src/dsp/index.js';
import { encodeBlock } from '../../src/winmor/block.js';
import { bodyPower, createDemodulator, modulate } from '../../src/winmor/modem/index.js';
import { softOf } from '../../src/winmor/modem/receiver/frame-reader.js';
import { BLOCK_LAYOUTS, isPsk, SHORT_FRAMES } from '../../src/winmor/modes.js';
import { encodeTrellis } from '../../src/winmor/trellis.js';

export const sessionId = 0x3dfa;

export const join = (...parts: Float32Array[]) => concat(Float32Array, parts);
export const silence = (samples: number) => new Float32Array(samples);
export const through = (stage, audio: Float32Array) => join(stage.push(audio), stage.flush());

export const randomBlock = (random, modulation) => ({
  psn: random.integer(1, 255),
  data: random.bytes(BLOCK_LAYOUTS[modulation].data),
});

export const dataFrame = (random, modulation, carriers = 1) => ({
  kind: 'data' as const,
  modulation,
  blocks: Array.from({ length: carriers }, () => randomBlock(random, modulation)),
});

/** The same frame with every block in one form. */
export const inForm = (frame, parity) => ({ ...frame, blocks: frame.blocks.map((block) => ({ ...block, parity })) });

export const isSameBlock = (a, b) => a?.psn === b.psn && equalBytes(a.data, b.data);

export const powerOf = (frame) =>
  bodyPower({
    modulation: frame.modulation ?? SHORT_FRAMES[frame.kind].modulation,
    carriers: frame.blocks?.length ?? 1,
  });

/** Mistuning, drift and clock error, each anywhere within the limits of section 5. */
export const randomFaults = (random, maxOffsetHz = 100) => ({
  seed: random.integer(0, 2 ** 32 - 1),
  offsetHz: 2 * maxOffsetHz * random.float() - maxOffsetHz,
  driftHzPerSecond: 0.4 * random.float() - 0.2,
  clockPpm: 2000 * random.float() - 1000,
});

/** A frame as it is heard after `lead` samples of the channel's noise. */
export function onAir(frame, channel = {}, { lead = 4000, ...options } = {}) {
  const audio = join(silence(lead), modulate(frame, { sessionId, ...options }), silence(600));
  return through(createChannel({ sampleRate: 8000, signalPower: powerOf(frame), ...channel }), audio);
}

/** Every event that some audio gives. */
export function hear(audio: Float32Array, options = {}) {
  const demodulator = createDemodulator(options);
  return [...demodulator.push(audio), ...demodulator.flush()];
}

export const framesIn = (events) => events.filter(({ event }) => event === 'frame');

/** The outputs of perfectly timed filters for some bytes, in white noise at an SNR in 3 kHz. */
export function filterOutputs(random, wire: Uint8Array, modulation, snrDb: number) {
  const amplitude = Math.sqrt((10 ** (snrDb / 10) * 3000) / (isPsk(modulation) ? 62.5 : 31.25));
  const count = (8 * wire.length) / BLOCK_LAYOUTS[modulation].symbolBits;
  const outputs = new Float32Array(isPsk(modulation) ? 2 * count + 2 : 8 * count);
  for (let i = 0; i < outputs.length; i++) outputs[i] = Math.SQRT1_2 * random.gaussian();
  let phase = 2 * Math.PI * random.float();
  const add = (at: number) => {
    outputs[2 * at] += amplitude * Math.cos(phase);
    outputs[2 * at + 1] += amplitude * Math.sin(phase);
  };
  if (isPsk(modulation)) {
    for (const [i, step] of [0, ...encodeTrellis(wire, { modulation })].entries()) {
      phase += (2 * Math.PI * step) / Number.parseInt(modulation, 10);
      add(i);
    }
  } else for (const [i, dibit] of splitSymbols(wire, 2).entries()) add(4 * i + dibit);
  return outputs;
}

/** A block's soft symbols, made without audio. `crashes` come so many times a second, 40 dB above the noise. */
export function softBlock(random, block, modulation, snrDb: number, { crashes = 0, ...options } = {}) {
  const wire = encodeBlock(block, { modulation, sessionId, ...options });
  const outputs = filterOutputs(random, wire, modulation, snrDb);
  if (crashes === 0) return softOf({ outputs }, modulation);
  const [width, baud] = isPsk(modulation) ? [2, 62.5] : [8, 31.25];
  const trust = new Float32Array(outputs.length / width);
  for (let i = 0, excess = 0; i < trust.length; i++, excess *= Math.exp(-100 / baud)) {
    if (random.chance(crashes / baud)) excess += 10_000;
    trust[i] = excess > 1 ? 1 / (1 + excess) : 1;
    for (let at = width * i; excess > 1 && at < width * (i + 1); at++) {
      outputs[at] = trust[i] * (outputs[at] + Math.sqrt(excess / 2) * random.gaussian());
    }
  }
  return softOf({ outputs, trust }, modulation);
}

/** The SNR in 3 kHz at which a mode may lose a tenth of its first transmissions. */
export const targetSnr = (modulation, carriers: number) =>
  ({ '4fsk': -11, '4fsk-long': -9.5, '4psk': -12.5, '8psk': -7.5, '16psk': -2 })[modulation] +
  (carriers > 1 ? 10 * Math.log10(carriers) + 0.5 : 0);
