// WINMOR's callsigns, session IDs and short frames.
import { countOnes, unpackBits } from '../../core/bits.js';
import { concatBytes } from '../../core/bytes.js';
import { CRC8_WINMOR, CRC16_WINMOR } from '../../fec/crc.js';
import { encodeHamming } from '../../fec/hamming.js';
import { reedSolomon } from '../../fec/reed-solomon.js';
import { decodeCallsign, encodeCallsign } from '../../winmor/callsign.js';
import { CONTROL_CODES, lastPsnOfAck } from '../../winmor/control.js';
import { FRAME_CODES, type Frame, type FrameOptions, KINDS } from '../../winmor/frame.js';
import { FRAME_TYPES, SHORT_FRAMES } from '../../winmor/modes.js';
import { bitsOf } from '../explain/bit-strings.js';
import { type FieldReader, namedIn } from '../explain/field-reader.js';
import { blockCodeStep, HAMMING } from '../explain/steps/block-code.js';
import { crcStep } from '../explain/steps/crc.js';
import { reedSolomonStep } from '../explain/steps/reed-solomon.js';
import type { Part, Step } from '../explain/trace.js';
import { CALLSIGN_MISTAKES, readText } from './text.js';

function readCallsign(reader: FieldReader, name: string): void {
  readText(reader, name, decodeCallsign, { section: '6.2.1', mistakes: CALLSIGN_MISTAKES });
}

function readCallsigns(reader: FieldReader): void {
  readCallsign(reader, 'caller');
  readCallsign(reader, 'target');
}

export function traceCallsign(): Part {
  return { section: '6.2.1', fields: (reader) => readCallsign(reader, 'callsign') };
}

/** The wire does not tell the callsigns, so without the value it is shown as it stands. */
export function traceSessionId(_: Uint8Array, __: unknown, value?: { caller: string; target: string }): Part {
  const section = '6.1';
  const readId = (reader: FieldReader): number => reader.number('sessionId', CRC16_WINMOR.width);
  if (!value) return { section, fields: readId };
  const { apply, mistakes, name, subject } = crcStep({ section, code: CRC16_WINMOR });
  const alone =
    (both: Step['apply']): Step['apply'] =>
    (input, fields) =>
      both(input, fields).subarray(input.length);
  const step: Step = {
    name,
    section,
    subject,
    apply: alone(apply),
    carry: () => [],
    label: readId,
    // Sixteen bits are all the evidence, so a mistake that combines several would be met by chance.
    mistakes: (fields) =>
      [...(mistakes?.(fields) ?? [])]
        .filter(({ cause }) => !cause.includes(', and '))
        .map((each) => ({ ...each, apply: alone(each.apply) })),
  };
  const input = unpackBits(concatBytes([encodeCallsign(value.caller), encodeCallsign(value.target)]));
  return { section, input, fields: readCallsigns, steps: [step] };
}

function ackInWords(bits: number): string {
  const psn = lastPsnOfAck(bits);
  return psn === undefined ? `${countOnes(bits)} carriers acknowledged` : `the last PSN is ${psn}`;
}

const BODIES: Readonly<Record<Frame['kind'], Pick<Part, 'section' | 'fields'>>> = {
  connect: { section: '6.2.1', fields: readCallsigns },
  control: { section: '6.2.1', fields: (reader) => reader.number('code', 8, { meaning: namedIn(CONTROL_CODES) }) },
  ack: { section: '6.2.2', fields: (reader) => reader.number('bits', 16, { meaning: ackInWords }) },
};

export function traceFrame(wire: Uint8Array, { sessionId }: FrameOptions): Part[] {
  const cost = (kind: Frame['kind']): number =>
    countOnes(encodeHamming(FRAME_TYPES[kind]) ^ wire[0]) + Number(wire.length !== 1 + SHORT_FRAMES[kind].bytes) / 2;
  const kind = KINDS.reduce((a, b) => (cost(b) < cost(a) ? b : a));
  const { symbolBits, parity } = FRAME_CODES[kind];
  const messageBits = 8 * SHORT_FRAMES[kind].bytes - symbolBits * parity;
  const code = kind === 'connect' ? CRC16_WINMOR : CRC8_WINMOR;
  const unsent = kind === 'connect' ? undefined : { name: 'the session ID', bits: bitsOf(sessionId ?? 0, 16) };
  const crc = crcStep({ section: '4.1.1', code, inputBits: messageBits - code.width, unsent });
  const unchecked: Step['label'] = (reader) => {
    reader.skip(messageBits - code.width);
    reader.number('crc', code.width, { problem: () => 'cannot be checked without the option sessionId' });
  };
  const problem = (type: number): string | false =>
    type !== FRAME_TYPES[kind] && `is not that of ${kind}, as which the rest is read`;
  const fec = reedSolomon(FRAME_CODES[kind]);
  return [
    {
      section: '6.1',
      bytes: 1,
      fields: (reader) => reader.number('type', HAMMING.dataBits, { meaning: namedIn(FRAME_TYPES), problem }),
      steps: [blockCodeStep('6.1', HAMMING)],
    },
    {
      ...BODIES[kind],
      steps: [
        unsent && sessionId === undefined ? { ...crc, label: unchecked } : crc,
        reedSolomonStep({
          section: '4.1.2',
          symbolBits,
          parity,
          message: messageBits / symbolBits,
          codeWith: () => fec,
        }),
      ],
    },
  ];
}
