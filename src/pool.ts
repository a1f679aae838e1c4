import { bufferBinding } from "./native/buffer.js";

const HUGE_PAGE = 2 ** 21;

/** Reuses big scratch arrays, since touching fresh memory costs more than filling it. */
export class Pool {
  readonly #free: ArrayBuffer[] = [];

  /** At least `bytes` long, with whatever its last user left in it. */
  take(bytes: number): ArrayBuffer {
    const last = this.#free.pop();
    if (last !== undefined && last.byteLength >= bytes) return last;
    // The slack lets the next request, which is about as big, fit too.
    if (bytes < HUGE_PAGE / 4) return new ArrayBuffer(8 * Math.ceil(bytes / 7));
    return bufferBinding().allocatePages(HUGE_PAGE * Math.ceil(bytes / HUGE_PAGE));
  }

  give(memory: ArrayBuffer): void {
    this.#free.push(memory);
  }
}
