export {
  type ConformanceCase,
  type IndexConformanceOptions,
  indexConformance,
} from "./conformance/index-conformance.js";
export { SimulatedDisk } from "./disk/simulated-disk.js";
export type { Fault, Operation, SimulatedDiskOptions } from "./disk/types.js";
export { type SlowFsOptions, slowFs } from "./slow-fs.js";
