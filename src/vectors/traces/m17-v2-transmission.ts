// Whole transmissions of version 2: a preamble, frames and the end marker.
import { unpackBits } from '../../core/bits.js';
import { concatBytes, readUint } from '../../core/bytes.js';
import { crc16M17 } from '../../fec/crc.js';
import { SCRAMBLER_BITS } from '../../m17/scrambler.js';
import { createAes } from '../../m17/v2/aes/index.js';
import { cipherFor } from '../../m17/v2/encryption.js';
import { FRAME_NUMBER_BITS, PACKET_CHUNK_BYTES, STREAM_PAYLOAD_BYTES } from '../../m17/v2/frame.js';
import { decodeFrame } from '../../m17/v2/frame-decoder.js';
import { LICH_BITS } from '../../m17/v2/lich.js';
import { endMarker, FRAME_BYTES, preamble, SYNC_BURSTS } from '../../m17/v2/sync.js';
import { unpackType } from '../../m17/v2/type.js';
import { chunksOf, hexNumber } from '../explain/bit-strings.js';
import { xorStep } from '../explain/steps/xor.js';
import type { Part, Step } from '../explain/trace.js';
import { scrambleStep } from './m17.js';
import { readProtocol } from './m17-v2-contents.js';
import { frameParts, readPacketCounter, traceFrame } from './m17-v2-frame.js';

/** `change` is given each frame of the kind `body`, with its index among those. */
function transmission(
  wire: Uint8Array,
  body: 'stream' | 'packet' | 'bert',
  change = (part: Part, _: number): Part => part,
): Part[] {
  const chunks = wire.length > 0 ? chunksOf(wire, FRAME_BYTES) : [wire];
  const fixed = (name: string, section: string, bytes: Uint8Array): Part => ({
    section,
    bytes: FRAME_BYTES,
    fields: (reader) => reader.fixed(name, unpackBits(bytes)),
  });
  let count = 0;
  return chunks.map((chunk, i) => {
    const synced = Object.values<number>(SYNC_BURSTS).includes(readUint(chunk, 0, 2));
    if (i === 0 && !synced) return fixed('preamble', '1.4.1', preamble(body === 'bert' ? 'bert' : 'lsf'));
    if (i === chunks.length - 1 && !synced) return fixed('endMarker', '1.4.5', endMarker());
    const part = traceFrame(chunk);
    if (part === frameParts().lsf && i < 2) return { ...part, name: 'setup' };
    const index = count++;
    return { ...(part === frameParts()[body] ? change(part, index) : part), name: `frames[${index}]` };
  });
}

export function traceBert(wire: Uint8Array): Part[] {
  return transmission(wire, 'bert');
}

export function traceStream(
  wire: Uint8Array,
  { scramblerSeed: seed, aesKey }: { scramblerSeed?: number; aesKey?: Uint8Array },
): Part[] {
  const first = decodeFrame(wire.subarray(FRAME_BYTES, 2 * FRAME_BYTES));
  const setup = first.ok && first.value.kind === 'lsf' ? first.value : undefined;
  const cipher = setup && cipherFor(setup, { scramblerSeed: seed, aes: aesKey && createAes(aesKey) });
  const { encryption, subtype } = unpackType(setup?.type ?? 0);
  if (!cipher?.ok || encryption === 'none') return transmission(wire, 'stream');
  const [section, length, start] = ['3.2.2', STREAM_PAYLOAD_BYTES, LICH_BITS / 2 + 1 + FRAME_NUMBER_BITS];
  const keystream = (number: number): Uint8Array => unpackBits(cipher.value(new Uint8Array(length), number));
  const stepFor = (number: number): Step =>
    encryption === 'scrambler' && seed
      ? scrambleStep(section, { bits: SCRAMBLER_BITS[subtype], seed, offset: length * number }, length, start)
      : xorStep({ name: 'encrypt', section, subject: 'the cipher' }, keystream(number), start, () => [
          ["the cipher's counter includes the end flag", keystream(number | (1 << FRAME_NUMBER_BITS))],
          ["the cipher's counter stays at 0", keystream(0)],
          ["the cipher's counter is one frame ahead", keystream(number + 1)],
          ["the cipher's counter is little-endian", keystream(((number & 0xff) << 8) | (number >> 8))],
        ]);
  return transmission(wire, 'stream', (part, index) => ({ ...part, steps: [stepFor(index), ...(part.steps ?? [])] }));
}

/** The packet's own fields run on from chunk to chunk. */
export function tracePacket(wire: Uint8Array): Part[] {
  const frames = chunksOf(wire, FRAME_BYTES)
    .map((chunk) => decodeFrame(chunk))
    .flatMap((frame) => (frame.ok && frame.value.kind === 'packet' ? [frame.value] : []));
  const data = concatBytes(frames.map(({ chunk, last, counter }) => (last ? chunk.subarray(0, counter) : chunk)));
  if (data.length < 3 || frames.findIndex(({ last }) => last) !== frames.length - 1)
    return transmission(wire, 'packet');
  const crcAt = data.length - 2;
  const [found, computed] = [readUint(data, crcAt, 2), crc16M17.compute(data.subarray(0, crcAt))];
  const problem = (): string | false =>
    found !== computed && `found ${hexNumber(found, 16)}, computed ${hexNumber(computed, 16)}`;
  return transmission(wire, 'packet', (part, index) => ({
    ...part,
    fields(reader) {
      let at = index * PACKET_CHUNK_BYTES;
      const end = at + PACKET_CHUNK_BYTES;
      const bitsUpTo = (limit: number): number => {
        const bytes = Math.max(0, Math.min(limit, end) - at);
        at += bytes;
        return 8 * bytes;
      };
      if (index === 0) at += readProtocol(reader, data).length;
      reader.data('payload', bitsUpTo(crcAt));
      reader.number('packetCrc', bitsUpTo(data.length), { section: '3.3.2', problem });
      reader.zeros('padding', bitsUpTo(end));
      readPacketCounter(reader);
    },
  }));
}
