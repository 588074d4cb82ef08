import type { Row } from "../model.js";
import {
  appendBatchRow,
  appendBufferRow,
  appendFlushRow,
  appendFsyncRow,
  writersRow,
} from "./append.js";
import { diskRow } from "./disk.js";
import { growthRow } from "./growth.js";
import { indexesRow } from "./indexes.js";
import { jsonRows } from "./json.js";
import { keysRows } from "./keys.js";
import { largeAppendRow, largeScanRow } from "./large.js";
import { appendLatencyRow, followerRow } from "./latency.js";
import { loopDelayRow } from "./loop-delay.js";
import { manyFollowersRow } from "./many-followers.js";
import { mirrorRow } from "./mirror.js";
import { openSegmentsRow } from "./open-segments.js";
import { parallelRow } from "./parallel.js";
import { randomReadRow, scanRow } from "./read.js";
import { sharedRows } from "./shared.js";
import { Sizes } from "./sizes.js";
import { steadyRows } from "./steady.js";
import { sustainedRow } from "./sustained.js";
import { bufferSweepRow, segmentSweepRow } from "./sweeps.js";
import { takeoverRow } from "./takeover.js";

/** The largest come last, since a disk can be slow for a while after much is written and deleted. */
const ROWS = [
  appendBatchRow,
  appendFlushRow,
  appendBufferRow,
  appendFsyncRow,
  writersRow,
  scanRow,
  randomReadRow,
  jsonRows,
  sustainedRow,
  parallelRow,
  diskRow,
  largeAppendRow,
  largeScanRow,
  appendLatencyRow,
  followerRow,
  loopDelayRow,
  manyFollowersRow,
  openSegmentsRow,
  indexesRow,
  bufferSweepRow,
  segmentSweepRow,
  mirrorRow,
  sharedRows,
  takeoverRow,
  steadyRows,
  keysRows,
  growthRow,
];

/** Every row, in the order of a run. */
export function allRows(isQuick: boolean): Row[] {
  const sizes = new Sizes(isQuick ? 0.1 : 1);
  return ROWS.flatMap((rowOf) => rowOf(sizes));
}
