// "Address Encoding", Interoperability: addresses that stand for something on another network.
import { checkChoice, checkInteger, checkObject, refuse } from '../core/check.js';
import { encodeAddress, readAddress } from './address.js';

/** A DMR ID, a Brandmeister or DMRPlus talk group, or a module of a D-Star reflector. */
export type Bridge =
  | { readonly kind: 'dmr' | 'brandmeister' | 'dmrplus'; readonly id: number }
  | { readonly kind: 'dstar'; readonly reflector: number; readonly module: string };

/** A DMR number has 24 bits, but only seven digits fit behind a prefix of two letters. */
const NUMBERED = {
  dmr: { prefix: 'D', highest: 0xffffff },
  brandmeister: { prefix: 'BM', highest: 9_999_999 },
  dmrplus: { prefix: 'DP', highest: 9_999_999 },
} as const;
const NUMBERED_KINDS = ['dmr', 'brandmeister', 'dmrplus'] as const;

/** The address that stands for something on another network, such as `BM31075` or `REF030C`. */
export function formatBridge(bridge: Bridge): string {
  checkChoice('kind', checkObject('bridge', bridge).kind, [...NUMBERED_KINDS, 'dstar']);
  if (bridge.kind !== 'dstar') {
    const { prefix, highest } = NUMBERED[bridge.kind];
    return `${prefix}${checkInteger('id', bridge.id, 1, highest)}`;
  }
  const { reflector, module } = bridge;
  if (typeof module !== 'string' || !/^[A-Za-z]$/.test(module)) refuse('module', 'one letter', module);
  return `REF${`${checkInteger('reflector', reflector, 0, 999)}`.padStart(3, '0')}${module.toUpperCase()}`;
}

/** What an address stands for on another network, or `undefined` if it has none of those forms. */
export function parseBridge(address: string): Bridge | undefined {
  const text = readAddress(encodeAddress(address), 0);
  const reflector = /^REF(\d{3})([A-Z])$/.exec(text);
  if (reflector) return { kind: 'dstar', reflector: Number(reflector[1]), module: reflector[2] };
  const [, prefix, digits] = /^([A-Z]+)([1-9]\d*)$/.exec(text) ?? [];
  const kind = NUMBERED_KINDS.find((each) => NUMBERED[each].prefix === prefix);
  return kind && Number(digits) <= NUMBERED[kind].highest ? { kind, id: Number(digits) } : undefined;
}
