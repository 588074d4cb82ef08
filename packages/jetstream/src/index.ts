export { mirror } from "./copy/mirror.js";
export { restore } from "./copy/restore.js";
export { JetStreamLog } from "./log/jetstream-log.js";
export type * from "./types.js";
