// The layers of section 4.1 above the trellis code, for one carrier: weak parity, strong parity and memory ARQ, which is
// type-II hybrid ARQ with Chase combining. Log-likelihood ratio tests guard what the CRC alone cannot.
import type { Fresh } from '../../../core/arrays.js';
import { concat, concatBytes, copyBytes, uintBytes } from '../../../core/bytes.js';
import { erasureTries, isClose } from '../../../dsp/demodulation/erasures.js';
import type { Reading, Soft } from '../../../dsp/demodulation/soft.js';
import { type Block, decodeBlock, encodeBlock } from '../../block.js';
import { BLOCK_LAYOUTS, type Modulation } from '../../modes.js';
import type { BlockForm } from '../frame.js';
import { solveBlock } from './block-solver.js';
import type { ReceivedBlock } from './events.js';

const FORMS: readonly BlockForm[] = ['weak', 'strong'];
const ID_BYTES = 2;
/** The bytes before the data: session ID, PSN and byte count. */
const HEADER_BYTES = 4;

/** If the ID bits favour one form by more bits than this, the other is not tried. */
const FORM_MARGIN = 14;
/** The bits by which a reception's own check bytes must vouch for a block that owes anything to memory. */
const VOUCHING_BITS = 24;
/** Parity bytes that erasures always leave: of one form alone, and of both together. */
const SPARE = 2;
const JOINED_SPARE = 10;

/** The evidence in bits that a carrier starts with a session's ID, and that it starts with its complement. */
export function idEvidence(soft: Soft, sessionId: number): Record<BlockForm, number> {
  return { weak: soft.evidence(idBytes(sessionId, 'weak')), strong: soft.evidence(idBytes(sessionId, 'strong')) };
}

function idBytes(sessionId: number, form: BlockForm): Uint8Array {
  return uintBytes(form === 'weak' ? sessionId : sessionId ^ 0xffff, ID_BYTES);
}

/** Decodes the blocks that come on one carrier in one mode of one session. */
export class CarrierDecoder {
  private readonly modulation: Modulation;
  private readonly sessionId: number;
  /** The sum of the receptions in each form since a block last decoded. */
  private sums: Partial<Record<BlockForm, Soft>> = {};
  /** The block that last decoded. It comes again if its ACK is lost. */
  private latest: Fresh<Block> | undefined;

  constructor(modulation: Modulation, sessionId: number) {
    this.modulation = modulation;
    this.sessionId = sessionId;
  }

  /** The block that a reception carries. If it is lost and `remember` is set, the symbols are kept for its repeats. */
  receive(soft: Soft, remember: boolean): ReceivedBlock | undefined {
    const ids = idEvidence(soft, this.sessionId);
    const forms = FORMS.filter((form) => ids[form] >= Math.max(ids.weak, ids.strong) - FORM_MARGIN);
    forms.sort((a, b) => ids[b] - ids[a]);
    const [parity] = forms;
    const earlier = this.sums[parity];
    // A repeat that is too weak by itself gets no work of its own, which bounds the time that a frame can take.
    const sum = earlier && soft.isFeeble ? soft.add(earlier) : undefined;
    for (const form of sum ? [] : forms) {
      const block = this.decodeAlone(soft, form);
      if (block) return this.deliver({ ...block, parity: form, combined: false });
    }
    const sums = { ...this.sums, [parity]: sum ?? (earlier && soft.add(earlier)) ?? soft };
    const block = this.decodeWithMemory(soft, parity, sums);
    if (block) return this.deliver({ ...block, parity, combined: true });
    if (remember) this.sums = sums;
    return undefined;
  }

  private deliver(block: ReceivedBlock): ReceivedBlock {
    this.sums = {};
    this.latest = { psn: block.psn, data: copyBytes(block.data) };
    return block;
  }

  /** Either form decodes by itself: the strong parity outnumbers the unknown bytes by as many as the weak one has. */
  private decodeAlone(soft: Soft, parity: BlockForm): Fresh<Block> | undefined {
    const { modulation, sessionId } = this;
    const { weakParity, bytes, fill } = BLOCK_LAYOUTS[modulation];
    const isLikely = (block: Block, reading: Reading): boolean =>
      isClose(soft, reading, this.encode(block, parity), 8 * (HEADER_BYTES - ID_BYTES + block.data.length));
    for (const reading of soft.readings()) {
      const wire = this.withId(reading, parity);
      for (const erasures of erasureTries(reading, weakParity - SPARE, (i) => i < ID_BYTES || i >= bytes - fill)) {
        const result = decodeBlock(wire, { modulation, sessionId, parity, erasures });
        if (result.ok && (erasures.length === 0 || isLikely(result.value, reading))) return result.value;
      }
    }
    const solved = solveBlock(soft, { modulation, parity });
    const result = solved && decodeBlock(solved, { modulation, sessionId, parity });
    return result?.ok && this.vouches(soft, parity, result.value) ? result.value : undefined;
  }

  /**
   * Memory may hold another block than the one now sent, and a block that is delivered gets acknowledged. So whatever
   * memory suggests, the new reception must vouch for it.
   */
  private decodeWithMemory(soft: Soft, parity: BlockForm, sums: typeof this.sums): Fresh<Block> | undefined {
    const vouched = (block: Fresh<Block> | undefined): Fresh<Block> | undefined =>
      block && this.vouches(soft, parity, block) ? block : undefined;
    const { weak, strong, [parity]: sum } = sums;
    return (
      vouched(this.latest) ??
      vouched(sum && sum !== soft ? this.decodeAlone(sum, parity) : undefined) ??
      vouched(weak && strong && this.decodeJoined(weak, strong))
    );
  }

  /** The first block's data with the strong parity (section 4.1.2). */
  private decodeJoined(weak: Soft, strong: Soft): Fresh<Block> | undefined {
    const { modulation, sessionId } = this;
    const { weakParity, strongParity, bytes, fill } = BLOCK_LAYOUTS[modulation];
    const isUnused = (i: number): boolean =>
      i % bytes < ID_BYTES || i % bytes >= bytes - fill - (i < bytes ? weakParity : 0);
    const [first, second] = [weak, strong].map((soft) => soft.bestReading());
    const wire = concatBytes([this.withId(first, 'weak'), this.withId(second, 'strong')]);
    const reliability = concat(Float32Array, [first.reliability, second.reliability]);
    for (const erasures of erasureTries({ bytes: wire, reliability }, strongParity - JOINED_SPARE, isUnused)) {
      const result = decodeBlock(wire, { modulation, sessionId, parity: 'both', erasures });
      if (result.ok && this.vouches(weak, 'weak', result.value, 0) && this.vouches(strong, 'strong', result.value)) {
        return result.value;
      }
    }
    return undefined;
  }

  /** Two blocks may share nearly all their data, but their CRCs and parities are as unlike as random bytes. */
  private vouches(soft: Soft, parity: BlockForm, block: Block, from?: number): boolean {
    const checkStart = parity === 'weak' ? HEADER_BYTES + BLOCK_LAYOUTS[this.modulation].data : ID_BYTES;
    return soft.evidence(this.encode(block, parity), from ?? checkStart) >= VOUCHING_BITS;
  }

  private encode(block: Block, parity: BlockForm): Uint8Array {
    return encodeBlock(block, { modulation: this.modulation, sessionId: this.sessionId, parity });
  }

  /** The ID is known, so errors in it need cost no parity. */
  private withId({ bytes }: Reading, parity: BlockForm): Uint8Array {
    return concatBytes([idBytes(this.sessionId, parity), bytes.subarray(ID_BYTES)]);
  }
}
