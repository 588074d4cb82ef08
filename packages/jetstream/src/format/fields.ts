/** A message's NATS headers. They are called fields here, since a record has headers of its own. */
export type Fields = Map<string, string[]>;

/** The field's value, or NaN unless it is a safe integer. */
export function integerField(fields: Fields, name: string): number {
  const text = fields.get(name)?.[0] ?? "";
  return /^-?\d+$/.test(text) && Number.isSafeInteger(+text) ? +text : Number.NaN;
}
