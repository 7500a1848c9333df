import { concatBytes } from '../../core/bytes.js';
import {
  BLOCK_LAYOUTS,
  decodeBlock,
  decodeTrellisPhases,
  encodeBlock,
  encodeTrellis,
  sessionIdOf,
  unwrap,
} from '../../winmor/index.js';
import { type Conditions, countDifferences, type Trip } from './trip.js';

const modulation = '8psk';
const PHASE_NOISE_DEGREES = 22;

/** Sends text in one 8PSK block through phase noise, and then its strong parity if the first try fails. */
export function winmorTrip(text: string, { random, damage }: Conditions): Trip {
  const data = new TextEncoder().encode(text);
  const options = { modulation, sessionId: sessionIdOf('N0CALL', 'AB1CD-15') } as const;
  const degrees = PHASE_NOISE_DEGREES * damage;

  function transmit(parity: 'weak' | 'strong'): { heard: Uint8Array; wrong: number } {
    const wire = encodeBlock({ psn: 1, data }, { ...options, parity });
    const noisy = (step: number): number => ((45 * step + degrees * random.gaussian()) * Math.PI) / 180;
    const heard = unwrap(decodeTrellisPhases(Float32Array.from(encodeTrellis(wire, options), noisy), options));
    return { heard, wrong: countDifferences(wire, heard) };
  }

  const { bytes, weakParity } = BLOCK_LAYOUTS[modulation];
  const first = transmit('weak');
  let block = decodeBlock(first.heard, options);
  const lines: [string, string][] = [
    ['sent', JSON.stringify(text)],
    [
      'damaged',
      `${degrees.toFixed(0)}° of phase noise left ${first.wrong} of ${bytes} bytes wrong; the weak parity corrects ${weakParity / 2}`,
    ],
  ];
  let parity = 'weak';
  if (!block.ok) {
    parity = 'strong';
    const second = transmit('strong');
    lines.push(['repeated', `the strong parity came with ${second.wrong} of ${bytes} bytes wrong`]);
    block = decodeBlock(concatBytes([first.heard, second.heard]), { ...options, parity: 'both' });
  }
  lines.push([
    'repaired',
    block.ok ? `${block.corrected} bytes corrected by the ${parity} parity` : `no: ${block.error.message}`,
  ]);
  const received = block.ok ? block.value.data : new Uint8Array();
  return { title: 'WINMOR 0.9: text through a trellis-coded 8PSK block', lines, sent: data, received };
}
