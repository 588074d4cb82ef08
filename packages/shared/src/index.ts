export { SharedLog, type SharedLogOptions } from "./shared-log.js";
