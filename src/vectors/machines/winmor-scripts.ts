// Seeded sessions for `winmor.link`. A station sends only on one carrier here, where no choice is left to it.
import type { Random } from '../../core/random.js';
import { psnOf } from '../../winmor/arq/psn.js';
import { BANDWIDTHS, type Bandwidth, BLOCK_LAYOUTS, carriersOf, PSK_MODULATIONS } from '../../winmor/modes.js';
import type { Script } from '../machine.js';
import type { LinkInput, LinkSetup } from './winmor.js';

type LinkScript = Script<LinkSetup, LinkInput>;

const CALLER = 'N0CALL';
const ANSWERER = 'AB1CD-15';

const hear = (frame: Extract<LinkInput, { event: 'frame' }>['frame']): LinkInput => ({ event: 'frame', frame });
const ack = (...carriers: number[]): LinkInput => hear({ kind: 'ack', carriers });
const idle = (bandwidth: Bandwidth): LinkInput => hear({ kind: 'idle', bandwidth });

/** One round of cases. */
export function linkScripts(random: Random): LinkScript[] {
  const bandwidth = random.pick(BANDWIDTHS.slice(1));
  return [
    sending(random, 'a call, one block and the close', 1, 0),
    sending(random, 'a block that is refused or unanswered alternates its parity', 4, 0.5),
    shifting(random),
    receiving(random, 'blocks that come out of order are delivered in order', bandwidth, 4, 0.3),
    receiving(random, 'PSN 1 follows PSN 255', 2000, 18, 0),
  ];
}

function call(data: Uint8Array): LinkInput[] {
  return [{ event: 'write', data }, { event: 'connect', target: ANSWERER }, idle(200), idle(200)];
}

function sending(random: Random, note: string, blocks: number, loss: number): LinkScript {
  const speed = random.pick(PSK_MODULATIONS);
  const input = call(random.bytes((blocks - 1) * BLOCK_LAYOUTS[speed].data + random.integer(1, 8)));
  for (let block = 0; block < blocks; block++) {
    for (let i = 0; i < 3 && random.chance(loss); i++) input.push(random.pick([ack(), { event: 'silence' }]));
    input.push(ack(1));
  }
  return { note, options: { callsign: CALLER, speed }, input: [...input, { event: 'close' }, idle(200), ack()] };
}

function shifting(random: Random): LinkScript {
  const [from, to] = random.distinct(2, PSK_MODULATIONS.length).map((index) => PSK_MODULATIONS[index]);
  const data = random.bytes(2 * BLOCK_LAYOUTS[from].data + BLOCK_LAYOUTS[to].data);
  return {
    note: 'after a speed shift the bytes that follow the last PSN are cut anew',
    options: { callsign: CALLER, speed: from },
    input: [...call(data), ack(1), { event: 'speed', speed: to }, ack(), hear({ kind: 'last-psn', psn: 1 }), ack(1)],
  };
}

/** A carrier keeps its block until that has arrived. */
function receiving(random: Random, note: string, bandwidth: Bandwidth, frames: number, loss: number): LinkScript {
  let next = 0;
  const cut = (): { psn: number; data: Uint8Array } => ({ psn: psnOf(next++), data: random.bytes(1) });
  const lanes = Array.from({ length: carriersOf(bandwidth) }, cut);
  const data = Array.from({ length: frames }, () => {
    const blocks = lanes.map((block, carrier) => {
      if (random.chance(loss)) return { lost: true } as const;
      lanes[carrier] = cut();
      return block;
    });
    return hear({ kind: 'data', modulation: '4psk', blocks });
  });
  const opening: LinkInput[] = [
    { event: 'detect' },
    hear({ kind: 'connect', caller: CALLER, target: ANSWERER }),
    idle(bandwidth),
  ];
  return {
    note,
    options: { callsign: ANSWERER, bandwidth },
    input: [...opening, ...data, hear({ kind: 'request-last-psn' })],
  };
}
