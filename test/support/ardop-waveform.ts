// A second ARDOP modulator, sample by sample from the description in docs/ardop.md. It shares no table with the library.

/** The unfiltered audio of a frame's bytes. `mode` is a mode's name, and the default is that of the short frames. */
export function plainWaveform(wire: Uint8Array, mode = '4FSK.200.50', leader = 12) {
  const audio: number[] = [];
  const sine = (hz: number, n: number, turns = 0) => Math.sin(2 * Math.PI * ((hz * n) / 12_000 + turns));
  const valuesOf = (bytes: Uint8Array, size: number) =>
    (
      Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0'))
        .join('')
        .match(new RegExp(`.{${size}}`, 'g')) ?? []
    ).map((bits) => Number.parseInt(bits, 2));
  const fsk = (dibits: number[], baud: number) => {
    let turns = 0;
    for (const dibit of dibits) {
      for (let n = 0; n < 12_000 / baud; n++, turns += (1500 + (dibit - 1.5) * baud) / 12_000)
        audio.push(1.1 * sine(0, 0, turns));
    }
  };

  for (let k = 0; k < leader; k++) {
    const sign = k === leader - 1 ? 1 : (-1) ** (leader - k);
    for (let n = 0; n < 240; n++) audio.push(sign * 0.55 * (sine(1475, n) - sine(1525, n)));
  }
  const header = valuesOf(wire.subarray(0, 2), 2);
  const parity = 1 ^ header[0] ^ header[1] ^ header[2] ^ header[3];
  fsk([...header.slice(0, 4), parity, ...header.slice(4), parity], 50);

  const [modulation, width, baud] = mode.split('.');
  const body = wire.subarray(2);
  if (modulation === '4FSK') fsk(valuesOf(body, 2), Number.parseInt(baud, 10));
  else {
    const [lowest, carriers, gain] = {
      200: [1500, 1, 1.2],
      500: [1400, 2, 0.65],
      1000: [1200, 4, 0.4],
      2000: [800, 8, 0.25],
    }[width];
    const extra = modulation === '16QAM' && (carriers === 2 || carriers === 8) ? 0.02 : 0;
    const [bits, step] = { '4PSK': [2, 1 / 4], '8PSK': [3, 1 / 8], '16QAM': [4, 1 / 8] }[modulation];
    const [start, size] = [audio.length, body.length / carriers];
    for (let carrier = 0; carrier < carriers; carrier++) {
      let [turns, at] = [0, start];
      for (const value of [0, ...valuesOf(body.subarray(carrier * size, (carrier + 1) * size), bits)]) {
        turns += step * (value % 8);
        const amplitude = (gain + extra) * (value >= 8 ? 0.5 : 1);
        for (let n = 0; n < 120; n++, at++) {
          audio[at] =
            (audio[at] ?? 0) + amplitude * Math.sin((Math.PI * n) / 119) * sine(lowest + 200 * carrier, n, turns);
        }
      }
    }
  }
  for (let n = 0; n < 360; n++) audio.push(Math.sin((Math.PI * (n % 120)) / 119) * sine(1500, n));
  return Float32Array.from(audio);
}
