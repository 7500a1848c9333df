import { expect, test } from 'vitest';
import { formatBridge, parseBridge } from '../../src/m17/index.js';

test.each([
  ['D3106728', { kind: 'dmr', id: 3106728 }],
  ['D16777215', { kind: 'dmr', id: 0xffffff }],
  ['BM31075', { kind: 'brandmeister', id: 31075 }],
  ['DP262', { kind: 'dmrplus', id: 262 }],
  ['REF030C', { kind: 'dstar', reflector: 30, module: 'C' }],
])('%s', (address, bridge) => {
  expect(formatBridge(bridge)).toBe(address);
  expect(parseBridge(address.toLowerCase())).toEqual(bridge);
});

test.each(['DL1ABC', 'D', 'D0123', 'D16777216', 'REF30C', 'XX12', 'AREF030C', 'REF030CD', '1D12', 'D12A', '@ALL'])(
  '%s is on no other network',
  (address) => {
    expect(parseBridge(address)).toBeUndefined();
  },
);

test.each([
  [{ kind: 'brandmeister', id: 10_000_000 }, 'id must be'],
  [{ kind: 'dmr', id: 0 }, 'id must be'],
  [{ kind: 'dstar', reflector: 1000, module: 'A' }, 'reflector must be'],
  [{ kind: 'dstar', reflector: 1, module: 'AB' }, 'module must be'],
  [{ kind: 'dstar', reflector: 1, module: ['A'] }, 'module must be one letter'],
  [null, 'bridge must be an object'],
  [{ kind: 'p25', id: 1 }, 'kind must be'],
])('refuses %j', (bridge, message) => {
  expect(() => formatBridge(bridge)).toThrow(message);
});
