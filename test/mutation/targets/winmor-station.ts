import { concat } from '../../../src/core/bytes.js';
import { createBusyDetector } from '../../../src/dsp/busy.js';
import { createStation, modulate } from '../../../src/winmor/index.js';
import { inputs, stage, type Target } from '../target.js';

const call = (sampleRate) =>
  concat(Float32Array, [
    modulate({ kind: 'connect', caller: 'N0CALL', target: 'AB1CD' }, { sampleRate }),
    new Float32Array(sampleRate / 2),
  ]);

function waitingStation() {
  const station = createStation({ callsign: 'AB1CD', sampleRate: 11_025, waitForClear: true, morseId: true });
  station.command({ event: 'connect', target: 'N0CALL' });
  return station;
}

export const targets: Target[] = [
  stage('WINMOR station that waits to call', inputs(call(11_025)), waitingStation, 1),
  stage('busy detector', inputs(call(8000)), () => createBusyDetector({ lowHz: 500, highHz: 2500 }), 1),
];
