export { copyBlankSpace } from "./blank-space.js";
export { ENTRY_OVERHEAD_BYTES, type Entry } from "./entry.js";
export { EntryCursor } from "./entry-cursor.js";
export { FIRST_POSITION } from "./header.js";
export type { Spare } from "./spare.js";
export { Store, type StoreOptions } from "./store.js";
export { StoreReader, type StoreReaderOptions } from "./store-reader.js";
export { type Finding, type SurveyOptions, survey } from "./survey.js";
export type { Draft } from "./write-buffer.js";
