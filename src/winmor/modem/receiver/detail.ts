// The points and bytes of a frame for a display: hard decisions, and symbols after decision-directed equalisation.
import { concatBytes, copyBytes, readUint } from '../../../core/bytes.js';
import type { CarrierDetail, FrameDetail, HeardWire } from '../../../dsp/demodulation/detail.js';
import { softFsk, tonesPlot } from '../../../dsp/demodulation/soft-fsk.js';
import { encodeHamming } from '../../../fec/hamming.js';
import { bandwidthOf, type Carriers, carrierHz, FRAME_TYPES, isPsk } from '../../modes.js';
import type { Body, Shape } from './body.js';
import { idEvidence } from './carrier.js';
import { middle } from './carrier-count.js';
import type { Contents } from './frame-reader.js';
import { softPsk } from './soft-psk.js';

/** What was heard of a frame, whether or not it gave `contents`. */
export function detailOf(body: Body, { kind, modulation }: Shape, contents: Contents | undefined): FrameDetail {
  const heard = body.carriers();
  const count = contents?.kind === 'data' ? contents.carriers : (heard.length as Carriers);
  const sessionId = contents?.sessionId;
  const carriers: CarrierDetail[] = [];
  const wires: HeardWire[] = [];
  for (const [index, { outputs, trust }] of middle(heard, count).entries()) {
    const soft = isPsk(modulation) ? softPsk(outputs, modulation, trust) : softFsk(outputs, trust);
    const hz = carrierHz(index, count);
    carriers.push(
      'constellation' in soft
        ? { hz, plot: 'constellation', points: soft.constellation() }
        : { hz, plot: 'tones', points: tonesPlot(outputs) },
    );
    const { bytes } = soft.bestReading();
    if (kind === 'data') {
      const id = sessionId ?? readUint(bytes, 0, 2);
      const { weak, strong } = idEvidence(soft, id);
      const options = { modulation, sessionId: id, ...(strong > weak && { parity: 'strong' }) };
      wires.push({ codec: 'winmor.block', wire: copyBytes(bytes), options });
    } else {
      const wire = concatBytes([[encodeHamming(FRAME_TYPES[kind])], bytes]);
      wires.push({ codec: 'winmor.frame', wire, options: sessionId === undefined ? {} : { sessionId } });
    }
  }
  return { widthHz: bandwidthOf(count), carriers, wires };
}
