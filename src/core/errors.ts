/**
 * Why a value or some input was refused.
 *
 * - `bad-value`: an argument or option is out of range or of the wrong type.
 * - `bad-length`: the input is cut short, or longer than its format allows.
 * - `bad-format`: a sync word, a file signature or a field is not what the format requires.
 * - `bad-checksum`: a CRC does not match.
 * - `uncorrectable`: there is more damage than the error-correcting code can repair.
 * - `bad-key`: a key is missing or wrong, or authentication failed.
 * - `unsupported`: the input is well formed, but uses something that has no implementation.
 * - `over-limit`: the input is past one of the documented limits on size and count.
 */
export type ErrorCode =
  | 'bad-value'
  | 'bad-length'
  | 'bad-format'
  | 'bad-checksum'
  | 'uncorrectable'
  | 'bad-key'
  | 'unsupported'
  | 'over-limit';

/** The library's only error class. Encoders throw it, and decoders return it in a {@link Result}. */
export class CodecError extends Error {
  override readonly name = 'CodecError';
  /** The kind of fault, for programs. The message is for people, and its wording may change. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
