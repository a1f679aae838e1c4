import { createRequire } from "node:module";
import { RowfeedError } from "../errors.js";

interface ErrorBinding {
  setErrorClass(errorClass: typeof RowfeedError): void;
}

let loaded: ErrorBinding | undefined;

/** The addon, loaded on first use. Each file beside this one describes a part of it. */
export function addon<Binding>(): Binding {
  if (loaded === undefined) {
    loaded = createRequire(import.meta.url)("../../build/Release/rowfeed.node") as ErrorBinding;
    loaded.setErrorClass(RowfeedError);
  }
  return loaded as Binding;
}
