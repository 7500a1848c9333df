// The arrays that the library returns lie in an `ArrayBuffer`, never in shared memory, and `Blob`, Web Audio and Web
// Crypto ask for just that. `Uint8Array<ArrayBuffer>` would say so, but TypeScript 5.6 cannot read it.

/** Bytes that the library made: `Uint8Array<ArrayBuffer>`, or `Uint8Array` before TypeScript 5.7. */
export type Bytes = ReturnType<Uint8Array['slice']>;

/** Samples that the library made: `Float32Array<ArrayBuffer>`, or `Float32Array` before TypeScript 5.7. */
export type Samples = ReturnType<Float32Array['slice']>;

/** A value that an encoder would take, as a decoder gives it: every array in it is one that the library made. */
export type Fresh<T> = T extends ArrayBufferView & { slice(): infer Copy }
  ? Copy
  : T extends Error
    ? T
    : { [Key in keyof T]: Fresh<T[Key]> };
