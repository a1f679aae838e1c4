// Makes this platform's prebuild. The next `npm pack` includes it.
import { makePrebuild } from "./addon.mjs";

console.log(makePrebuild());
