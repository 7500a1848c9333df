/**
 * Starts a kernel that kernel.config.mjs has embedded, and gives its exports. Gives false where WebAssembly or its SIMD
 * is missing, or a content security policy forbids it: the kernel's TypeScript twin then does the work.
 */
export function startKernel<Exports>(base64: string): Exports | false {
  try {
    const binary = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    return new WebAssembly.Instance(new WebAssembly.Module(binary)).exports as Exports;
  } catch {
    return false;
  }
}

const PAGE = 65536;

/** Grows a kernel's memory to hold `size` bytes, and gives its new buffer. Views of the old one are then empty. */
export function growTo(memory: WebAssembly.Memory, size: number): ArrayBuffer {
  memory.grow(Math.ceil((size - memory.buffer.byteLength) / PAGE));
  return memory.buffer;
}
