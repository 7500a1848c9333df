import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { steady } from '../../support/amr.js';
import { byTime, call, edit, pcapOf, sdp, stream } from '../../support/capture.js';
import { airwire, scratch } from '../../support/cli.js';

const input = pcapOf(
  byTime(
    sdp('RTP/AVP 96\na=rtpmap:96 AMR/8000'),
    call(steady(50), { octetAlign: true }).toSpliced(10, 1),
    edit(stream(new Array(20).fill(new Uint8Array(160))), () => ({ ssrc: 2, payloadType: 8 })),
  ),
);

test('tells of every stream, AMR or not, and writes no file', () => {
  const path = scratch();
  const run = airwire(['amr', 'inspect', '-'], { input, cwd: path() });
  expect([run.status, run.stderr, readdirSync(path())]).toEqual([0, '', []]);
  for (const line of [
    'Stream 00000001 from 192.0.2.1:40000 to 192.0.2.2:50000: AMR octet-aligned',
    '0.98 s from 2023-11-14T22:13:20.000Z',
    '49 packets, 1 lost (2.0%), 0 reordered, 0 copies, jitter 0.0 ms',
    '12.2 kbit/s 0.98 s, no data 0.02 s',
    'finding   SDP says AMR bandwidth-efficient for payload type 96, but the packets are AMR octet-aligned',
    'Stream 00000002 from 192.0.2.1:40000 to 192.0.2.2:50000: G.711 A-law (PCMA)',
    'Capture: 2 RTP streams; 70 packets: 49 used, 0 copies; left out: 1 sdp, 20 other-codec',
  ])
    expect(run.stdout).toContain(line);
});

test('--json gives a line for each stream, and one for the capture', () => {
  expect(airwire(['amr', 'inspect', '-', '--json'], { input }).events()).toMatchObject([
    { event: 'stream', ssrc: '00000001', used: 49, payloads: [{ sdp: 'AMR/8000' }], findings: [{ code: 'sdp' }] },
    { event: 'stream', ssrc: '00000002', tracks: [], leftOut: { 'other-codec': 20 } },
    { event: 'capture', streams: 2, packets: 70, used: 49, copies: 0, leftOut: { sdp: 1, 'other-codec': 20 } },
  ]);
});
