// The body of an append is calls, one after another. `bytes` is a `u32` size and then so many.
//
//   call:       u8 flags, [f64 expectedOffset], [f64 sequence, bytes producer id],
//               u32 count and its conditions, u32 count and its records
//   condition:  f64 offset or -1 for none, bytes key
//   record:     u8 flags, f64 timestamp, [f64 offset], [bytes key], [bytes headers], [bytes value]

export const HAS_EXPECTED_OFFSET = 1;
export const HAS_PRODUCER = 2;

export const HAS_OFFSET = 1;
export const HAS_KEY = 2;
export const HAS_HEADERS = 4;
export const HAS_VALUE = 8;

/** For a condition that expects no record, and a record that takes the next offset. */
export const NO_OFFSET = -1;
