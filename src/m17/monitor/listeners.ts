// From symbols, baseband or IQ to a receiver's events, each with its time.
import { concatBytes } from '../../core/bytes.js';
import { chain } from '../../core/chain.js';
import type { Stage } from '../../core/stage.js';
import { PREAMBLE_BYTES } from '../draft2020/packet.js';
import { createReceiver as createDraftReceiver } from '../draft2020/receiver/index.js';
import { PREAMBLE_BYTE } from '../draft2020/sync.js';
import { createDemodulator } from '../modem/receiver/index.js';
import { SYMBOL_RATE, sliceBytes } from '../symbols.js';
import { createReceiver } from '../v2/receiver/index.js';
import { FRAME_SYMBOLS } from '../v2/sync.js';
import type { Found, HeardEvent, InputEvent } from './events.js';
import { createIqListener } from './iq/index.js';
import type { Settings } from './options.js';

type Listener = Stage<Float32Array, HeardEvent[]>;

/** One way to read an input. */
export interface Reading<Input> {
  readonly input: Omit<InputEvent, 'event'>;
  readonly listener: Stage<Input, HeardEvent[]>;
}

export function symbolListener(settings: Settings): Listener {
  // Only with their symbols do the draft's packets tell where they are.
  const receiver =
    settings.revision === 'v2' ? createReceiver(settings) : createDraftReceiver({ ...settings, withSymbols: true });
  let time = 0;
  function timed(heard: ReturnType<typeof receiver.push>[number]): HeardEvent {
    if (!('position' in heard) || heard.position === undefined) return { ...heard, time };
    const { symbols, ...rest } = heard;
    time = Math.max(0, heard.position) / SYMBOL_RATE;
    const duration = (symbols?.length ?? FRAME_SYMBOLS) / SYMBOL_RATE;
    if (!symbols || !settings.withSymbols) return { ...rest, time, duration };
    // A packet of the draft is read from its preamble on, and its symbols start after that.
    const preamble = new Uint8Array(heard.event === 'packet' ? PREAMBLE_BYTES : 0).fill(PREAMBLE_BYTE);
    return { ...heard, time, duration, wire: concatBytes([preamble, sliceBytes(symbols, 0, symbols.length / 4, 1)]) };
  }
  return { push: (symbols) => receiver.push(symbols).map(timed), flush: () => receiver.flush().map(timed) };
}

export function basebandListener(sampleRate: number, settings: Settings): Listener {
  return chain(createDemodulator({ sampleRate }), symbolListener(settings));
}

export function iqListener(sampleRate: number, settings: Settings): Listener {
  const { offsetHz } = settings;
  return createIqListener({
    sampleRate,
    offsetHz,
    tones: settings.revision === 'draft2020',
    listen: (channel) => basebandListener(channel.sampleRate, settings),
  });
}

/**
 * Noise looks alike in many formats, but M17 decodes in only one. So all the readings get the input until one of them
 * hears something, and that one goes on alone. If none does, the first counts.
 */
export function firstToHear<Input>(readings: readonly Reading<Input>[]): Stage<Input, Found[]> {
  let chosen: Reading<Input> | undefined;
  function run(step: (reading: Reading<Input>) => HeardEvent[], final: boolean): Found[] {
    if (chosen) return step(chosen);
    for (const reading of readings) {
      const events = step(reading);
      if (events.length === 0 && readings.length > 1) continue;
      chosen = reading;
      return [{ event: 'input', ...reading.input }, ...events];
    }
    return final ? [{ event: 'input', ...readings[0].input }] : [];
  }
  return {
    push: (input) => run(({ listener }) => listener.push(input), false),
    flush: () => run(({ listener }) => listener.flush(), true),
  };
}
