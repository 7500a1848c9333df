import allModes from '../../../../vectors/samples/speech-all-modes.amr';
import withPauses from '../../../../vectors/samples/speech-dtx.amr';
import * as draft from '../../../amr/draft2000/index.js';
import { decodeRtp, decodeStorage, type Packetizer, unwrap } from '../../../amr/index.js';
import * as rfc4867 from '../../../amr/rfc4867/index.js';
import { encodeDatagram, encodePcap } from '../../../formats/index.js';
import type { Example } from '../display.js';
import { scatter, through } from './material.js';

const SENDER = { ssrc: 0x11223344, sequence: 1000, timestamp: 0 };
const ROUTE = { source: { address: '192.0.2.1', port: 5004 }, destination: { address: '192.0.2.2', port: 5004 } };
const START_TIME = 1_700_000_000;

export const CAPTURES: readonly Example<File>[] = [
  call('Parity of the 2000 draft', allModes, () => draft.createPacketizer({ ...SENDER, parity: { depth: 3 } })),
  call('RFC 4867 with repeats', allModes, () => rfc4867.createPacketizer({ ...SENDER, repeat: 1 })),
  call('RFC 4867 with pauses', withPauses, () => rfc4867.createPacketizer(SENDER)),
];

/** A packet that is lost at one level is lost at all higher ones. */
function call(name: string, speech: Uint8Array, createPacketizer: () => Packetizer): Example<File> {
  return {
    name,
    slider: { label: 'Packet loss', unit: '%', min: 0, max: 60, start: 12 },
    make(percent) {
      const packets = through(createPacketizer(), ...unwrap(decodeStorage(speech)).frames).flat();
      const captured = packets
        .filter((_, i) => 100 * scatter(i) >= percent)
        .map((payload) =>
          encodeDatagram({ ...ROUTE, time: START_TIME + unwrap(decodeRtp(payload)).timestamp / 8000, payload }),
        );
      return new File([encodePcap(captured)], 'example.pcap');
    },
  };
}
