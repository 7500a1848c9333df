import { createDepacketizer, createPacketizer } from '../../../src/amr/draft2000/index.js';
import { DTX, framesIn } from '../../support/amr.js';
import { drain } from '../../support/stage.js';
import { inputs, type Target } from '../target.js';

export const targets: Target[] = [
  {
    name: 'AMR depacketizer in real time',
    seeds: inputs(drain(createPacketizer({ parity: { depth: 3 } }), framesIn(DTX).slice(0, 60))),
    run(packets, _, random) {
      const depacketizer = createDepacketizer({ redundancy: random.chance(0.8), delayMs: 60 });
      for (const packet of packets) {
        depacketizer.push(packet);
        depacketizer.advance(random.pick([0, 20, 20, 160, 3000]));
      }
      depacketizer.flush();
    },
    weight: 5,
  },
];
