export { KeyIndex } from "./key-index.js";
export type {
  Found,
  Key,
  KeyedRecord,
  KeyIndexOptions,
  KeyRange,
  KeySource,
  KeyVisitor,
} from "./types.js";
