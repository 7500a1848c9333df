// WINMOR's receiver under interference, with every option on, and all that takes its events.
import { chain } from '../../../src/core/chain.js';
import { createRandom } from '../../../src/core/random.js';
import { createDemodulator, createReassembler } from '../../../src/winmor/index.js';
import { dataFrame, onAir } from '../../support/winmor-air.js';
import { inputs, stage, type Target } from '../target.js';

const frame = dataFrame(createRandom(1), '8psk');
const channels = [{ morse: { hz: 1560, db: 10 }, crashes: { perSecond: 3, db: 30 } }, { wrongSideband: true }];

export const targets: Target[] = [
  stage(
    'WINMOR listener',
    inputs(...channels.map((channel) => onAir(frame, { snrDb: 10, ...channel }, { lead: 0 }))),
    () => chain(createDemodulator({ detail: true }), createReassembler()),
    1,
  ),
];
