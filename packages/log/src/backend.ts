// `@log/log/backend`: what another back end of `CommitLog` needs in order to take the same
// arguments and give the same errors as the one on files.
export { checkCallback, checkFlag, checkMethods, optionalInteger } from "./arguments/checks.js";
export { checkTaskOptions, rangeOf } from "./arguments/range.js";
export { RecordCodec } from "./arguments/record-codec.js";
export { checkName } from "./consumers/consumer.js";
export { OneByOne } from "./read/one-by-one.js";
export { onAbort } from "./support/abort.js";
export { closed, outOfRange } from "./support/errors.js";
export { Serial } from "./support/serial.js";
