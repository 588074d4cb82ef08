import assert from "node:assert/strict";

/**
 * Each producer's known calls, as `[id, sequence, offsets]`: the manifest's rows, carried on
 * through the records that they do not sum up.
 */
export function readProducers(snapshot, records, nextOffset) {
  if (snapshot === undefined) {
    assert.ok(records.every(({ producer }) => producer === undefined));
    return [];
  }
  assert.deepEqual(Object.keys(snapshot), ["offset", "rows"]);
  const rows = new Map();
  for (const [id, sequence, offsets] of snapshot.rows) {
    assert.ok(!rows.has(id) && offsets.length > 0);
    assert.ok(offsets.every((one, at) => one < (offsets[at + 1] ?? snapshot.offset)));
    const kept = offsets.filter((offset) => offset < nextOffset);
    if (kept.length > 0) rows.set(id, [id, sequence, kept]);
  }
  for (const { offset, producer } of records) {
    if (producer === undefined || offset < snapshot.offset) continue;
    const [, first, offsets] = rows.get(producer.id) ?? [];
    if (offsets !== undefined && first + offsets.length === producer.sequence) offsets.push(offset);
    else rows.set(producer.id, [producer.id, producer.sequence, [offset]]);
  }
  return [...rows.values()].sort(([a], [b]) => (a < b ? -1 : 1));
}
