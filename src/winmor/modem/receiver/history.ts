/** The latest values of an endless sequence, by their index from its start. */
export class History {
  /** How many values have been written. */
  length = 0;
  private readonly ring: Float32Array;

  constructor(capacity: number) {
    this.ring = new Float32Array(capacity);
  }

  /** Appends no more values than the capacity. */
  write(values: Float32Array): void {
    const at = this.length % this.ring.length;
    const room = this.ring.length - at;
    if (values.length <= room) this.ring.set(values, at);
    else {
      this.ring.set(values.subarray(0, room), at);
      this.ring.set(values.subarray(room));
    }
    this.length += values.length;
  }

  /** Fills `target` from index `start` on. What is not held, because it is too old or yet to come, reads as zero. */
  read(start: number, target: Float32Array): Float32Array {
    const end = Math.min(start + target.length, this.length);
    target.fill(0);
    for (let index = Math.max(start, 0, this.length - this.ring.length); index < end; ) {
      const at = index % this.ring.length;
      const count = Math.min(end - index, this.ring.length - at);
      target.set(this.ring.subarray(at, at + count), index - start);
      index += count;
    }
    return target;
  }
}
