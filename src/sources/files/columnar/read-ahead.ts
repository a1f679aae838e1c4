import type { DiskFile } from "../bytes/disk-file.js";

const LEAST_READ = 2 ** 16;

/** Reads ranges of a file that mostly follow each other, with few system calls for short ones. */
export class ReadAhead {
  readonly #disk: DiskFile;
  #start = 0;
  #bytes: Uint8Array = new Uint8Array(0);

  constructor(disk: DiskFile) {
    this.#disk = disk;
  }

  /** The result stays as it is after later calls. */
  async slice(start: number, end: number): Promise<Uint8Array> {
    if (!(start >= this.#start && start <= end && end <= this.#start + this.#bytes.length)) {
      const ahead = Math.min(start + LEAST_READ, this.#disk.size);
      this.#bytes = await this.#disk.slice(start, end < start ? end : Math.max(end, ahead));
      this.#start = start;
    }
    return this.#bytes.subarray(start - this.#start, end - this.#start);
  }
}
