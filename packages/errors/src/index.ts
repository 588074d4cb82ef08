export { checkInteger, checkKeys, describeValue } from "./arguments.js";
export { isLogError, LogError, type LogErrorCode } from "./log-error.js";
export { emitWarning } from "./warning.js";
