export { KeyIndex } from "./key-index.js";
export type {
  Found,
  Key,
  KeyedRecord,
  KeyIndexOptions,
  KeyRange,
  KeySource,
} from "./types.js";
