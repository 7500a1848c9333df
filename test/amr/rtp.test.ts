import fc from 'fast-check';
import { RtpPacket } from 'rtp.js/packets';
import { expect, test } from 'vitest';
import { decodeRtp, encodeRtp, unwrap } from '../../src/amr/index.js';
import { viewOf } from '../../src/core/bytes.js';

const word = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const packet = fc.record({
  marker: fc.boolean(),
  payloadType: fc.integer({ min: 96, max: 127 }),
  sequence: fc.nat(0xffff),
  timestamp: word,
  ssrc: word,
  csrcs: fc.array(word, { minLength: 1, maxLength: 15 }),
  payload: fc.uint8Array({ minLength: 1 }),
});

test('rtp.js reads our packets, and we read its own with an extension and padding', () => {
  fc.assert(
    fc.property(packet, (value) => {
      const peer = new RtpPacket(viewOf(encodeRtp(value)));
      const { marker, payloadType, sequence: sequenceNumber, timestamp, ssrc, csrcs } = value;
      expect(peer.dump()).toMatchObject({ marker, payloadType, sequenceNumber, timestamp, ssrc, csrcs });
      peer.enableOneByteExtensions();
      peer.setExtension(3, viewOf(Uint8Array.of(7, 8)));
      peer.padTo4Bytes();
      const { buffer, byteOffset, byteLength } = peer.getView();
      expect(unwrap(decodeRtp(new Uint8Array(buffer, byteOffset, byteLength)))).toEqual({
        ...value,
        extension: { profile: 0xbede, data: Uint8Array.of(0x31, 7, 8, 0) },
      });
    }),
  );
});

test('arbitrary bytes give an error, or a packet that holds no more than they do', () => {
  fc.assert(
    fc.property(fc.integer({ min: 0x80, max: 0xbf }), fc.uint8Array({ maxLength: 80, size: 'max' }), (first, rest) => {
      const result = decodeRtp(Uint8Array.of(first, ...rest));
      if (result.ok) expect(result.value.payload.length).toBeLessThanOrEqual(rest.length - 11);
      else expect(result.error.code).toMatch(/^bad-(length|format)$/);
    }),
  );
});

test('RTCP is named as such', () => {
  expect(decodeRtp(Uint8Array.of(0x80, 200, ...new Uint8Array(26))).error.message).toContain('RTCP');
});
