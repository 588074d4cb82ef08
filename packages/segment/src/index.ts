export {
  copyBlankSpace,
  FIRST_POSITION as EMPTY_SEGMENT_BYTES,
  type Spare,
} from "@log/store";
export { measure } from "./batch.js";
export { checkCompression } from "./compression.js";
export { type Examination, type ExamineOptions, examine, type SegmentDamage } from "./examine.js";
export { EncodedHeaders } from "./headers.js";
export { Packer } from "./packer.js";
export { RecordCursor } from "./record-cursor.js";
export { MAX_SEGMENT_BYTES, Segment, type SegmentOptions } from "./segment.js";
export {
  type Run,
  type ScanOptions,
  SegmentReader,
  type SegmentReaderOptions,
} from "./segment-reader.js";
export type {
  Batch,
  BorrowedRecord,
  Bytes,
  Compression,
  NewRecord,
  PlainBatch,
  Producer,
  StoredRecord,
  Summary,
  TextRecord,
} from "./types.js";
