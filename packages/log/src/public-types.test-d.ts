// A test of the public types. It is never run: `npm run typecheck` passes or fails it.
import { Readable, type Writable } from "node:stream";
import {
  type Codec,
  type CommitLog,
  type Consumer,
  json,
  Log,
  LogError,
  type LogErrorCode,
  type LogRecord,
  type RunnableConsumer,
  utf8,
} from "./index.js";

type Same<A, B> =
  (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;

/** `typeOf(value).is<Type>(true)` compiles only if the types are the same, not merely compatible. */
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(same: Same<Actual, Expected>): void;
};

interface User {
  name: string;
}

export async function withNoCodec(dir: string) {
  const log = await Log.open(dir);
  typeOf(log).is<Log<Buffer>>(true);
  typeOf(await log.append("text", { key: new Uint8Array(1), timestamp: 0 })).is<number>(true);
  await log.appendBatch(["text", Buffer.alloc(1), new Uint8Array(1)] as const);
  await log.appendRecords([await log.read(0), { value: "text", key: "key", offset: 5 }]);
  typeOf(log.readSync(0).value).is<Buffer>(true);
  typeOf(log.readSync(0).key).is<Buffer | undefined>(true);
  // @ts-expect-error: only bytes and strings
  await log.append({ name: "a" });
  // @ts-expect-error: a tombstone must be in the log's type
  await log.append(undefined, { key: "key" });
  await log.appendBatch(["text"], { key: "key", headers: { a: "b" }, expectedKeyOffset: null });
  // @ts-expect-error: each record has its own key
  await log.appendRecords([{ value: "text" }], { key: "key" });
  // @ts-expect-error: a header is a string
  await log.append("text", { headers: { count: 1 }, producer: { id: "a", sequence: 0 } });
  typeOf((await log.latest("key"))?.headers).is<Record<string, string> | undefined>(true);
}

export async function withCodecs(dir: string, dates: Codec<Date>) {
  typeOf(await Log.open(dir, { codec: utf8() })).is<Log<string>>(true);
  typeOf(await Log.open(dir, { codec: json() })).is<Log<unknown>>(true);
  typeOf(await Log.open(dir, { codec: dates })).is<Log<Date>>(true);
  const inline = {
    encode: (count: number) => `${count}`,
    decode: (bytes: Buffer) => Number(bytes),
  };
  typeOf(await Log.open(dir, { codec: inline })).is<Log<number>>(true);

  const log = await Log.open(dir, { codec: json<User>() });
  for await (const record of log.records()) typeOf(record).is<LogRecord<User>>(true);
  for await (const batch of log.batches()) typeOf(batch).is<LogRecord<User>[]>(true);
  const consumer = await log.consumer("name");
  for await (const { value } of consumer.records({ reverse: true })) typeOf(value).is<User>(true);
  // @ts-expect-error: not a User
  await log.append("text");
  // @ts-expect-error: the codec is for another type
  await Log.open<User>(dir, { codec: utf8() });
}

export async function withTombstones(dir: string) {
  const users = await Log.open<User | undefined>(dir, { codec: json<User>() });
  await users.append(undefined, { key: "key" });
  await users.appendRecords([{ key: "key", value: undefined }, { value: { name: "a" } }]);
  typeOf((await users.read(0)).value).is<User | undefined>(true);

  const bytes = await Log.open<Buffer | undefined>(dir);
  await bytes.append("text");
  await bytes.append(undefined, { key: "key" });
  typeOf(bytes.readSync(0).value).is<Buffer | undefined>(true);
}

export async function running(dir: string, own: Omit<RunnableConsumer<User>, "run">) {
  const log = await Log.open(dir, { codec: json<User>(), lockTimeoutMs: Infinity });
  const consumer = await log.consumer("name", { lockTimeoutMs: 1 });
  await consumer.run((record) => typeOf(record).is<LogRecord<User>>(true), {
    onFailure: (error, { value }) => log.append(value, { headers: { error: `${error}` } }),
  });
  // @ts-expect-error: a run starts at the position
  await consumer.run(async () => {}, { from: 0 });
  // A program's own back end needs no `run`.
  own satisfies Consumer<User>;
  ({ consumer: async (_name: string) => own }) satisfies Pick<CommitLog<User>, "consumer">;
}

export async function theRest(dir: string, error: unknown) {
  await using log = await Log.open(dir, { codec: json<User>(), retention: { maxAgeMs: 1 } });
  log satisfies CommitLog<User>;
  (await log.consumer("name")) satisfies Consumer<User>;
  Readable.from(log.records());
  typeOf(log.createWriteStream()).is<Writable>(true);
  if (error instanceof LogError) typeOf(error.code).is<LogErrorCode>(true);
  // @ts-expect-error: a misspelt option
  await Log.open(dir, { durabilty: "fsync" });
  // @ts-expect-error: no such level
  await Log.open(dir, { durability: "sync" });
  // @ts-expect-error: only the log moves it
  log.nextOffset = 0;
  // @ts-expect-error: logs come from open
  new Log();
}
