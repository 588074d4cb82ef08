export { FIRST_POSITION as EMPTY_SEGMENT_BYTES } from "@log/store";
export { checkCompression } from "./compression.js";
export { type Examination, type ExamineOptions, examine, type SegmentDamage } from "./examine.js";
export { measure } from "./measure.js";
export { MAX_SEGMENT_BYTES, Segment, type SegmentOptions } from "./segment.js";
export {
  type Run,
  type ScanOptions,
  SegmentReader,
  type SegmentReaderOptions,
} from "./segment-reader.js";
export type { Bytes, Compression, NewRecord, StoredRecord, Summary } from "./types.js";
