import { viewOf } from '../../core/bytes.js';
import { growTo, startKernel } from '../../core/wasm.js';
import type { Code } from '../galois.js';
import { buildRows } from '../reed-solomon-divider.js';
import type { Engine } from '../reed-solomon-engine.js';
import { WASM } from './reed-solomon.generated.js';

/** The exports of reed-solomon.as.ts. Tables are given by their addresses in `memory`. */
interface Exports extends Record<'WORD' | 'ERASURES' | 'FREE' | 'LOG' | 'FIELD_BYTES', { readonly value: number }> {
  readonly memory: WebAssembly.Memory;
  tabulate(field: number, order: number): void;
  encode(rows: number, parity: number, length: number): void;
  correct(
    field: number,
    order: number,
    rows: number,
    parity: number,
    firstRoot: number,
    length: number,
    erased: number,
  ): number;
}

const MAX_BYTES = 8 * 1024 * 1024;

class Kernel {
  private readonly wasm: Exports;
  private bytes: Uint8Array;
  /** How much of the memory is in use. */
  size: number;
  /** WebAssembly cannot give memory back, so each table is built once and serves every codec that needs it. */
  private readonly tables = new Map<string, number>();

  constructor(wasm: Exports) {
    this.wasm = wasm;
    this.bytes = new Uint8Array(wasm.memory.buffer);
    this.size = wasm.FREE.value;
  }

  engine(code: Code): Engine {
    const { field, parity, firstRoot } = code;
    const { wasm } = this;
    const { order } = field;
    const [word, erased] = [wasm.WORD.value, wasm.ERASURES.value];
    const tables = this.table(`${order}`, wasm.FIELD_BYTES.value, (at, view) => {
      this.bytes.set(field.exp, at);
      for (const [i, power] of field.log.entries()) view.setUint16(at + wasm.LOG.value + 2 * i, power, true);
      wasm.tabulate(at, order);
    });
    const words = ((parity + 15) & ~15) / 4;
    const rows = this.table(`${order} ${parity} ${firstRoot}`, 8 * 256 * 4 * words, (at, view) => {
      const packed = buildRows(code, words, 8);
      for (let i = 0; i < packed.length; i++) view.setInt32(at + 4 * i, packed[i]);
    });
    return {
      encode: (data, symbols) => {
        this.bytes.set(data, word);
        wasm.encode(rows, parity, data.length);
        symbols.set(this.bytes.subarray(word, word + symbols.length));
      },
      decode: (symbols, erasures, data) => {
        this.bytes.set(symbols, word);
        for (let i = 0; i < erasures.length; i++) this.bytes[erased + i] = erasures[i];
        const corrected = wasm.correct(tables, order, rows, parity, firstRoot, symbols.length, erasures.length);
        data.set(this.bytes.subarray(word, word + data.length));
        return corrected;
      },
    };
  }

  private table(name: string, size: number, fill: (at: number, view: DataView) => void): number {
    const known = this.tables.get(name);
    if (known !== undefined) return known;
    const at = this.size;
    this.size += size;
    if (this.size > this.bytes.length) this.bytes = new Uint8Array(growTo(this.wasm.memory, this.size));
    fill(at, viewOf(this.bytes));
    this.tables.set(name, at);
    return at;
  }
}

/** False where the kernel cannot run. */
let kernel: Kernel | false | undefined;

/** The SIMD engine for a code, if it can run here. A kernel that is full is left to the codecs that still use it. */
export function simdEngine(code: Code): Engine | undefined {
  if (kernel === undefined || (kernel && kernel.size > MAX_BYTES)) {
    const wasm = startKernel<Exports>(WASM);
    kernel = wasm && new Kernel(wasm);
  }
  return kernel ? kernel.engine(code) : undefined;
}
