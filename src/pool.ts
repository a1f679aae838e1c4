/** Reuses big scratch arrays, since touching fresh memory costs more than filling it. */
export class Pool {
  readonly #free: ArrayBuffer[] = [];

  /** At least `bytes` long, with whatever its last user left in it. */
  take(bytes: number): ArrayBuffer {
    const last = this.#free.pop();
    // The slack lets the next request, which is about as big, fit too.
    return last !== undefined && last.byteLength >= bytes ? last : new ArrayBuffer(8 * Math.ceil(bytes / 7));
  }

  give(memory: ArrayBuffer): void {
    this.#free.push(memory);
  }
}
