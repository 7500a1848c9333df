import { expect, test } from 'vitest';
import { ENCRYPTION_TYPES, PACKET_TYPES, PADDING_TYPES, STREAM_TYPES } from '../../../src/m17/draft2020/index.js';

test('the names stand for the numbers that part IV prints', () => {
  expect(PACKET_TYPES).toEqual({ startStream: 0x00, beacon: 0x01 });
  expect(STREAM_TYPES).toEqual({ voice: 0xc2 });
  expect(ENCRYPTION_TYPES).toEqual({ none: 0x00, scrambler: 0x21 });
  expect(PADDING_TYPES).toEqual({ null: 0x00, hmac: 0x01 });
});
