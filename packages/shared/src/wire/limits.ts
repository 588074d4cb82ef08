// The bounds of version 1 of the protocol. A message past any of them ends its connection.
const MiB = 1024 * 1024;

export const MAX_CALLS = 4096;
/** The holder makes an object of each record, so their number is limited as well as their size. */
export const MAX_RECORDS = 1_000_000;
export const MAX_BODY_BYTES = 1024 * MiB;

export interface FrameLimits {
  readonly headBytes: number;
  readonly bodyBytes: number;
}

export const HANDSHAKE: FrameLimits = { headBytes: 1024, bodyBytes: 0 };
export const REQUESTS: FrameLimits = { headBytes: 1024, bodyBytes: MAX_BODY_BYTES };
/** An answer may have an error for each call. */
export const ANSWERS: FrameLimits = { headBytes: MAX_CALLS * 8192, bodyBytes: 0 };
