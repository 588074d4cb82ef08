export { crc32 } from "./crc32.js";
export { type NodeFsOptions, nodeFs } from "./node-fs.js";
export { Pacer } from "./pacer.js";
export { systemError } from "./system-error.js";
export type {
  Access,
  File,
  FileSystem,
  Inspection,
  Lock,
  Mapping,
  MappingBinding,
  WritableMapping,
} from "./types.js";
export { readFully, writeFully } from "./whole.js";
export type { WindowsCalls } from "./windows/types.js";
export { windowsFs } from "./windows/windows-fs.js";
