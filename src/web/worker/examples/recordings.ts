import * as ardop from '../../../ardop/index.js';
import { createChannel, meanPower } from '../../../dsp/index.js';
import { encodeWav } from '../../../formats/index.js';
import { createIqModulator, createModulator } from '../../../m17/index.js';
import { createSender, encodePacket, smsData, textBlocks } from '../../../m17/v2/index.js';
import { fromHex } from '../../../vectors/index.js';
import * as winmor from '../../../winmor/index.js';
import type { Example, Slider } from '../display.js';
import { CALLER, TARGET, TEXT, through, utf8 } from './material.js';

/** One frame of Codec 2 at 3200 bit/s that holds silence. */
const SILENCE = '010009439ce42108';

const snr = (min: number, start: number): Slider => ({ label: 'Signal to noise', unit: 'dB', min, max: 30, start });

export const RECORDINGS: readonly Example<File>[] = [
  { name: 'WINMOR session', slider: snr(-10, 3), make: (snrDb) => audioFile(winmorSession(), 8000, snrDb) },
  { name: 'ARDOP session', slider: snr(-10, 5), make: (snrDb) => audioFile(ardopSession(), ardop.SAMPLE_RATE, snrDb) },
  {
    name: 'M17 call and SMS',
    slider: snr(0, 13),
    make(snrDb) {
      const modulated = [m17Call(), [m17Sms()]].map((bytes) =>
        joined(through(createModulator({ sampleRate: 24_000 }), ...bytes)),
      );
      return audioFile(modulated, 24_000, snrDb);
    },
  },
  { name: 'M17 in IQ', slider: snr(0, 12), make: iqFile },
];

function winmorSession(): Float32Array[] {
  const data = (modulation: winmor.Modulation, text: string, firstPsn: number): winmor.ModemFrame => ({
    kind: 'data',
    modulation,
    blocks: winmor.cutBlocks(utf8(text), { modulation, carriers: 3, firstPsn })[0],
  });
  const ack: winmor.ModemFrame = { kind: 'ack', bits: 0x01c0 };
  const frames: winmor.ModemFrame[] = [
    { kind: 'connect', caller: CALLER, target: TARGET },
    { kind: 'control', code: winmor.CONTROL_CODES.idle500 },
    data('8psk', TEXT.repeat(3), 1),
    ack,
    data('8psk', TEXT.repeat(3), 4),
    ack,
    { kind: 'control', code: winmor.CONTROL_CODES.disconnect },
  ];
  return frames.map((frame) =>
    winmor.modulate(frame, { sessionId: winmor.sessionIdOf(CALLER, TARGET), bandwidth: 500 }),
  );
}

function ardopSession(): Float32Array[] {
  const session = ardop.sessionIdOf(CALLER, TARGET);
  const ack: ardop.Frame = { kind: 'ack', session, quality: 90 };
  const frames: ardop.Frame[] = [
    { kind: 'connect', caller: CALLER, target: TARGET, bandwidth: 1000, forced: false },
    { kind: 'connect-ack', session, bandwidth: 1000, leaderMs: 240 },
    { kind: 'data', session, mode: '4FSK.500.100', odd: false, data: utf8(TEXT) },
    ack,
    { kind: 'data', session, mode: '4PSK.1000.100', odd: true, data: utf8(TEXT.repeat(4)) },
    ack,
    { kind: 'disc', session },
    { kind: 'end', session },
  ];
  return frames.map((frame) => ardop.modulate(frame));
}

function m17Call(): Uint8Array[] {
  const sender = createSender({ source: CALLER, destination: '@ALL', meta: textBlocks('Hello from airwire') });
  return through(sender, fromHex(SILENCE.repeat(80)));
}

function m17Sms(): Uint8Array {
  return encodePacket({ source: TARGET, destination: CALLER, ...smsData(TEXT.repeat(4)) });
}

/** The parts in turn, with `gap` zeros around each. */
function joined(parts: readonly Float32Array[], gap = 0): Float32Array {
  const all = new Float32Array(parts.reduce((sum, { length }) => sum + length + gap, gap));
  let at = gap;
  for (const part of parts) {
    all.set(part, at);
    at += part.length + gap;
  }
  return all;
}

/** Adds white noise, and turns the whole down so that none of it clips. */
function noisy(samples: Float32Array, sampleRate: number, signalPower: number, snrDb: number, seed = 1): Float32Array {
  const channel = createChannel({ sampleRate, signalPower, snrDb, seed });
  return joined(through(channel, samples)).map((sample) => sample / 16);
}

function audioFile(parts: readonly Float32Array[], sampleRate: number, snrDb: number): File {
  const samples = noisy(joined(parts, 0.3 * sampleRate), sampleRate, meanPower(joined(parts)), snrDb);
  return new File([encodeWav({ sampleRate, samples })], 'example.wav');
}

/** A call and a message at once, 25 kHz apart. */
function iqFile(snrDb: number): File {
  const sampleRate = 96_000;
  const [call, sms] = [m17Call(), [m17Sms()]].map((bytes, i) =>
    joined(
      [joined(through(createIqModulator({ sampleRate, offsetHz: i ? 12_500 : -12_500 }), ...bytes))],
      (i ? 1.6 : 0.4) * sampleRate,
    ),
  );
  const channels = [0, 1].map((part) => {
    const sum = Float32Array.from({ length: call.length / 2 }, (_, i) => call[2 * i + part] + (sms[2 * i + part] ?? 0));
    return noisy(sum, sampleRate, meanPower(call), snrDb, part + 1);
  });
  const samples = call.map((_, i) => channels[i % 2][i >> 1]);
  return new File([encodeWav({ sampleRate, channels: 2, samples })], 'example-iq.wav');
}
