// ardopcf as a peer. AIRWIRE_ARDOPCF names its binary. It is only ever asked to decode a file, which opens no socket.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fromHex } from '../../src/core/hex.js';
import { encodeWav } from '../../src/formats/wav.js';

export const ARDOPCF = process.env.AIRWIRE_ARDOPCF;
export const NO_ARDOPCF = 'ardopcf is absent; set AIRWIRE_ARDOPCF to its binary';

/** What ardopcf prints for some audio at 12 kHz, and the CPU time that it took. */
export function runArdopcf(samples: Float32Array, commands = 'CONSOLELOG 2') {
  const folder = mkdtempSync(join(tmpdir(), 'airwire-'));
  try {
    writeFileSync(join(folder, 'in.wav'), encodeWav({ sampleRate: 12_000, channels: 1, samples }));
    const script = 'TIMEFORMAT="%3U %3S"; time "$0" -m -d in.wav -H "$1"';
    const run = spawnSync('bash', ['-c', script, ARDOPCF, commands], { cwd: folder, maxBuffer: 2 ** 28 });
    if (run.status !== 0) throw new Error(`ardopcf failed: ${run.stdout}${run.stderr}`);
    const [user, system] = run.stderr.toString().trim().split(/\s+/).slice(-2).map(Number);
    return { log: run.stdout.toString('latin1'), seconds: user + system };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The frames that ardopcf accepts: the type code, the session, the bytes that it passes on, and its log of each. */
export function heardByArdopcf(samples: Float32Array, commands?: string) {
  return runArdopcf(samples, commands)
    .log.split('[Frame Type Decode OK  ] H')
    .slice(1)
    .flatMap((log) => {
      const [, session] = /\[RXO (\w\w)\] \S+ frame received OK/.exec(log) ?? [];
      const [, bytes = ''] = /as hex values:\n(.*)/.exec(log) ?? [];
      if (session === undefined) return [];
      return { type: Number.parseInt(log, 16), session: Number.parseInt(session, 16), data: fromHex(bytes), log };
    });
}
