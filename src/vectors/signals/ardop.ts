import { broadcastFrames, DEFAULT_MODE } from '../../ardop/broadcast.js';
import { modulate } from '../../ardop/modem/modulator.js';
import { createDemodulator } from '../../ardop/modem/receiver/index.js';
import { MODES, type ModeName, modeNamed, SAMPLE_RATE } from '../../ardop/modes.js';
import { drain } from '../../core/chain.js';
import { meanPower } from '../../dsp/samples.js';
import { hfAir } from './hf.js';

/** For one carrier at 100 baud. */
const THRESHOLDS_DB = { '4FSK': -6.5, '4PSK': -7.5, '8PSK': -1.5, '16QAM': 0.5 };

export const ardopAir = /* @__PURE__ */ hfAir({
  name: 'ardop',
  sampleRate: SAMPLE_RATE,
  modes: /* @__PURE__ */ (() => [...new Set([DEFAULT_MODE, ...MODES.map(({ name }) => name)])])(),
  snr: 'the mean power of the data frames, leader included, over the noise in 3 kHz',

  describe: () =>
    'The data of one frame of a broadcast (FEC mode) that an ID frame from N0CALL opens; no frame is repeated',

  thresholdDb(name) {
    const { modulation, carriers, baud } = modeNamed(name as ModeName);
    return Math.round(THRESHOLDS_DB[modulation] + 10 * Math.log10((carriers * baud) / 100));
  },

  send(name, frames, random) {
    const mode = modeNamed(name as ModeName);
    const data = random.bytes(frames * mode.blocks * mode.data);
    const bursts = broadcastFrames(data, { caller: 'N0CALL', mode: mode.name }).map((frame) => ({
      audio: modulate(frame),
      payloads: frame.kind === 'data' ? [frame.data] : [],
    }));
    const power = bursts.reduce((sum, { audio, payloads }) => sum + payloads.length * meanPower(audio), 0) / frames;
    return { bursts, power };
  },

  receive: (_, audio) =>
    drain(createDemodulator(), audio).flatMap((found) =>
      found.event === 'frame' && found.kind === 'data' ? found.data : [],
    ),
});
