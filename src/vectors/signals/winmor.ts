import { drain } from '../../core/chain.js';
import { hexDigits } from '../../core/hex.js';
import { sessionIdOf } from '../../winmor/callsign.js';
import { cutBlocks } from '../../winmor/cut.js';
import { bodyPower, createDemodulator, modulate } from '../../winmor/modem/index.js';
import { BANDWIDTHS, BLOCK_LAYOUTS, bandwidthOf, type Mode, SAMPLE_RATE, speedLadder } from '../../winmor/modes.js';
import { hfAir } from './hf.js';

const CALL = { kind: 'connect', caller: 'N0CALL', target: 'AB1CD' } as const;

/** The modes that fill a bandwidth, by names such as `4psk.500`. */
const MODES = new Map<string, Mode>(
  BANDWIDTHS.flatMap((bandwidth) =>
    speedLadder(bandwidth)
      .filter(({ carriers }) => bandwidthOf(carriers) === bandwidth)
      .map((mode) => [`${mode.modulation}.${bandwidth}`, mode] as const),
  ),
);

/** For one carrier. */
const THRESHOLDS_DB = { '4fsk': -13, '4fsk-long': -12, '4psk': -15, '8psk': -9, '16psk': -3 };

function sessionOf(name: string): Mode & { sessionId: number; bandwidth: (typeof BANDWIDTHS)[number] } {
  const mode = MODES.get(name) as Mode;
  return { ...mode, sessionId: sessionIdOf(CALL.caller, CALL.target), bandwidth: bandwidthOf(mode.carriers) };
}

export const winmorAir = /* @__PURE__ */ hfAir({
  name: 'winmor',
  sampleRate: SAMPLE_RATE,
  modes: [...new Set(['4psk.500', ...MODES.keys()])],
  snr: "the mean power of a frame's data over the noise in 3 kHz",

  describe(name) {
    const { sessionId, bandwidth } = sessionOf(name);
    const session = `session 0x${hexDigits(sessionId, 4)} at ${bandwidth} Hz`;
    return `The data of one block. A connect request from ${CALL.caller} to ${CALL.target} opens ${session}; no frame is repeated`;
  },

  thresholdDb(name) {
    const { modulation, carriers } = sessionOf(name);
    return THRESHOLDS_DB[modulation] + Math.round(10 * Math.log10(carriers));
  },

  send(name, frames, random) {
    const session = sessionOf(name);
    const { modulation, carriers } = session;
    const bursts = cutBlocks(random.bytes(frames * carriers * BLOCK_LAYOUTS[modulation].data), session).map(
      (blocks) => ({
        audio: modulate({ kind: 'data', modulation, blocks }, session),
        payloads: blocks.map(({ data }) => data),
      }),
    );
    const call = { audio: modulate(CALL), payloads: [] };
    return { bursts: [call, ...bursts], power: bodyPower(session) };
  },

  receive: (name, audio) =>
    drain(createDemodulator(sessionOf(name)), audio).flatMap((found) =>
      found.event === 'frame' && found.kind === 'data' ? found.blocks.flatMap((block) => block?.data ?? []) : [],
    ),
});
