import { packBits, unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { CRC32 } from '../../fec/crc.js';
import { AT, CHUNK_BYTES, FRAME_BYTES, LAST_SEQUENCE, PAYLOAD_BYTES } from '../../m17/draft2020/frame.js';
import { BODY, BODY_START, decodePacket, PREAMBLE_BYTES } from '../../m17/draft2020/packet.js';
import { START_STREAM_BYTES, START_STREAM_FIELDS, setupOfPacket } from '../../m17/draft2020/start-stream.js';
import { OPENING_BYTES, type StreamOptions } from '../../m17/draft2020/stream.js';
import { BODY_BYTES, SUPERFRAME_TAIL, slotOf } from '../../m17/draft2020/superframe.js';
import { PREAMBLE_BYTE, SYNC } from '../../m17/draft2020/sync.js';
import { ENCRYPTION_TYPES, PACKET_TYPES, PADDING_TYPES, STREAM_TYPES } from '../../m17/draft2020/types.js';
import { checkVoiceOptions, layoutOf, padVoice, type VoiceOptions, voiceCode } from '../../m17/draft2020/voice.js';
import { SCRAMBLER_BITS } from '../../m17/scrambler.js';
import { type Bits, differences, distance, filled, fit } from '../explain/bit-strings.js';
import { between, type FieldReader, namedIn, readTable } from '../explain/field-reader.js';
import { crcStep } from '../explain/steps/crc.js';
import { reedSolomonStep } from '../explain/steps/reed-solomon.js';
import type { Part, Step } from '../explain/trace.js';
import { readAddresses, scrambleStep } from './m17.js';

function readStartStream(reader: FieldReader): void {
  readTable(reader, START_STREAM_FIELDS, {
    streamType: { meaning: namedIn(STREAM_TYPES) },
    streamSubtype: { meaning: (subtype) => layoutOf(subtype) && `for voice, Codec 2 ${layoutOf(subtype)?.mode}` },
    encryptionType: { meaning: namedIn(ENCRYPTION_TYPES) },
    paddingType: { meaning: namedIn(PADDING_TYPES) },
  });
}

/** The payload is what lies before the CRC, whatever the length says. */
function readBody(reader: FieldReader): void {
  const present = Math.max(0, reader.remaining / 8 - BODY.payload);
  readAddresses(reader);
  reader.number('length', 8 * (BODY.type - BODY.length), {
    meaning: 'bytes of payload',
    problem: (length) => length !== present && `the payload has ${present} bytes`,
  });
  const type = reader.number('type', 8 * (BODY.payload - BODY.type), { meaning: namedIn(PACKET_TYPES) });
  if (type === PACKET_TYPES.startStream && present === START_STREAM_BYTES)
    reader.group('start', () => readStartStream(reader), { section: 'IV.1.1' });
  else reader.data('payload');
}

export function tracePacket(): Part {
  const section = 'III.1.1';
  return {
    section,
    fields(reader) {
      reader.fixed('preamble', unpackBits(new Uint8Array(PREAMBLE_BYTES).fill(PREAMBLE_BYTE)));
      reader.constant('sync', 8 * AT.sequence, SYNC);
      reader.zeros('indicator', 8 * (AT.payload - AT.sequence), { meaning: 'in a frame, the sequence number' });
      readBody(reader);
    },
    steps: [crcStep({ section, code: CRC32, from: 8 * BODY_START })],
  };
}

export function traceStartStream(): Part {
  return { section: 'IV.1.1', fields: readStartStream };
}

export function traceFrame(): Part {
  const section = 'III.2.1';
  const [from, trailing] = [8 * AT.sequence, 8 * CHUNK_BYTES];
  return {
    section,
    bytes: FRAME_BYTES,
    fields(reader) {
      reader.constant('sync', from, SYNC);
      const sequence = reader.number('sequence', 8 * (AT.payload - AT.sequence), {
        problem: between(1, LAST_SEQUENCE),
      });
      reader.data('payload', 8 * PAYLOAD_BYTES);
      reader.data('chunk', trailing, {
        section: 'III.2.2',
        meaning: sequence ? `chunk ${slotOf(sequence) + 1} of the superframe` : undefined,
      });
    },
    steps: [crcStep({ section, code: CRC32, inputBits: 8 * AT.crc + trailing, from, trailing })],
  };
}

export function traceSuperframe(): Part[] {
  const section = 'III.2.2';
  const tail = unpackBits(Uint8Array.from(SUPERFRAME_TAIL));
  return [
    { section, bytes: BODY_BYTES, fields: readBody, steps: [crcStep({ section, code: CRC32 })] },
    { section, fields: (reader) => reader.fixed('tail', tail, { meaning: 'a zero, and a chunk of preamble' }) },
  ];
}

export function traceStream(wire: Uint8Array, { scramblerSeed: seed }: StreamOptions): Part[] {
  const packet = decodePacket(wire.subarray(0, OPENING_BYTES));
  const setup = packet.ok ? setupOfPacket(packet.value) : packet;
  const scrambled = setup.ok && setup.value.start.encryptionType === ENCRYPTION_TYPES.scrambler;
  const bits = scrambled ? SCRAMBLER_BITS[setup.value.start.encryptionSubtype] : undefined;
  const frame = traceFrame();
  const frames = Array.from({ length: Math.ceil((wire.length - OPENING_BYTES) / FRAME_BYTES) }, (_, i): Part => {
    const offset = i * PAYLOAD_BYTES;
    const first =
      bits && seed && seed < 2 ** bits
        ? [scrambleStep('IV.3.2', { bits, seed, offset }, PAYLOAD_BYTES, 8 * AT.payload)]
        : [];
    return { ...frame, name: `frames[${i}]`, steps: [...first, ...(frame.steps ?? [])] };
  });
  return [{ ...tracePacket(), bytes: OPENING_BYTES }, ...frames];
}

export function traceVoice(_: Uint8Array, options: VoiceOptions): Part {
  const layout = checkVoiceOptions(options);
  const { frames, frameBytes, parityBytes: parity, mode } = layout;
  const section = 'IV.2.1';
  const message = frames * frameBytes;
  return {
    section,
    fields(reader) {
      for (let i = 0; i < frames; i++) {
        reader.group(`frames[${i}]`, () => reader.data('speech', 8 * frameBytes, { meaning: `Codec 2 ${mode}` }));
      }
    },
    steps: [
      reedSolomonStep({ section, parity, message, codeWith: () => voiceCode(layout) }),
      voicePadStep(8 * (message + parity), layout.parityBytes, options),
    ],
  };
}

function voicePadStep(wordBits: number, parityBytes: number, options: VoiceOptions): Step {
  const { hmacKey } = options;
  const size = 8 * PAYLOAD_BYTES;
  const pad = (word: Bits, key?: Uint8Array): Bits => unpackBits(padVoice(packBits(word.subarray(0, size)), key));
  const after = (input: Bits, padding: Bits): Bits => fit(concatBytes([input, padding]), size);
  const speechOf = (word: Bits): Bits => word.subarray(0, -8 * parityBytes);
  return {
    name: 'pad',
    section: 'IV.4',
    subject: hmacKey ? 'the HMAC' : 'the padding',
    apply: (input) => pad(input, hmacKey),
    undo: (output) => ({ bits: output.subarray(0, wordBits) }),
    label(reader) {
      // The HMAC is that of the repaired word.
      const code = voiceCode(checkVoiceOptions(options));
      const word = reader.peek(wordBits);
      const speech = code.decode(packBits(word));
      const right = pad(speech.ok ? unpackBits(code.encode(speech.value)) : word, hmacKey).subarray(wordBits);
      reader.skip(wordBits);
      if (!hmacKey) return reader.fixed('padding', right);
      const problem = (found: Bits): string | false =>
        distance(found, right) > 0 && 'does not match: the key is wrong, or the payload was changed';
      reader.fixed('hmac', right, { meaning: 'HMAC-SHA256, cut or filled with zeros to fit', problem });
    },
    mistakes: () => [
      { cause: 'the padding is ones', apply: (input) => after(input, filled(size, 1)) },
      { cause: 'the padding is zeros, with no HMAC', apply: (input) => pad(input) },
      {
        cause: 'the HMAC does not cover the parity',
        apply: (input) => after(input, pad(speechOf(input), hmacKey).subarray(speechOf(input).length)),
      },
    ],
    isAtFault(found, right) {
      const places = differences(found, right);
      return places[0] >= wordBits && places.length > (size - wordBits) / 8;
    },
  };
}
