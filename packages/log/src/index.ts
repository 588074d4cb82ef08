export { LogError, type LogErrorCode } from "@log/errors";
export { type FileSystem, nodeFs } from "@log/fs";
export {
  type Index,
  type IndexContext,
  type IndexFactory,
  memoryIndex,
  mmapIndex,
  sparseIndex,
} from "@log/index";
export type { Producer } from "@log/segment";
export { type Codec, json, utf8 } from "./codecs.js";
export type * from "./commit-log.js";
export type { Diagnostics } from "./diagnostics.js";
export { Log } from "./log.js";
export { repair } from "./rescue/repair.js";
export type * from "./rescue/reports.js";
export { verify } from "./rescue/verify.js";
export type * from "./types.js";
