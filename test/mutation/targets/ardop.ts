import { createDemodulator, createReassembler, modulate } from '../../../src/ardop/index.js';
import { chain } from '../../../src/core/chain.js';
import { inputs, stage, type Target } from '../target.js';

const frames = [
  { kind: 'connect-ack', session: 7, bandwidth: 500, leaderMs: 240 },
  { kind: 'data', session: 0xff, mode: '4PSK.200.100S', odd: false, data: Uint8Array.of(1, 2, 3) },
];
const listener = () => chain(createDemodulator({ detail: true }), createReassembler());

export const targets: Target[] = [
  stage('ARDOP demodulator and reassembler', inputs(...frames.map((frame) => modulate(frame))), listener, 1),
];
