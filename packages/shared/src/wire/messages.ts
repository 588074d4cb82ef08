// The heads of frames, and the checks that they pass on arrival. Fields that a side does not know
// are ignored.
import { isLogError, LogError, type LogErrorCode } from "@log/errors";
import type { Producer } from "@log/segment";
import { MAX_CALLS } from "./limits.js";
import { malformed } from "./malformed.js";

export const VERSION = 1;

/** The holder speaks first. */
export interface Greeting {
  type: "greeting";
  versions: number[];
  challenge: string;
}

export interface Hello {
  type: "hello";
  version: number;
  challenge: string;
}

/** The holder has opened the log, and takes requests. */
export interface Welcome {
  type: "welcome";
  nextOffset: number;
}

/** Its body has the calls. A connection has one of these open at a time. */
export interface Append {
  type: "append";
  isDurable: boolean;
  /** With this the calls are stored together, as one of that producer's. Without, each by itself. */
  producer?: Producer | undefined;
  /** Set if it has been sent before: an offset that the log had reached by then. */
  resentSince?: number | undefined;
}

/** Work that may be done twice with no harm. */
export type Chore =
  | { type: "sync" }
  | { type: "truncateBefore" | "skipTo"; offset: number }
  | { type: "compact"; tombstoneGraceMs: number; memoryBytes: number };

/** `intervalMs` is how often the client wants to hear that long work is going on. */
export type Request = { id: number } & (
  | Append
  | (Chore & { intervalMs: number })
  | { type: "abort" }
);

export interface Refusal {
  code: LogErrorCode;
  message: string;
  /** Such as `"ENOSPC"`. */
  systemCode?: string | undefined;
}

/**
 * Of one call: its offset, or why not. `"again"` is for one that was only refused along with others,
 * `"unknown"` when the log has forgotten the group's producer, and `"unsure"` when it has forgotten
 * a producer that may have stored the call.
 */
export type Outcome = number | Refusal | "again" | "unknown" | "unsure";

export interface Result {
  nextOffset: number;
  durableOffset: number;
  /** Of an append. A single one stands for all the calls, and an offset is then that of the first. */
  outcomes?: Outcome[];
  /** Of a compaction. */
  removedRecords?: number;
  freedBytes?: number;
}

export type Answer = { id: number } & (
  | ({ type: "done" } & Result)
  | ({ type: "failed" } & Refusal)
  | { type: "progress"; fraction: number }
);

type Check = (value: unknown) => boolean;
type Shape = Record<string, Check>;

const isCount: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const isText: Check = (value) => typeof value === "string";
const matching = (pattern: RegExp) => (value: unknown) =>
  typeof value === "string" && pattern.test(value);
const optional = (check: Check) => (value: unknown) => value === undefined || check(value);
const listOf = (check: Check) => (value: unknown) =>
  Array.isArray(value) && value.length <= MAX_CALLS && value.every(check);
const shaped = (shape: Shape) => (value: unknown) => {
  if (typeof value !== "object" || value === null) return false;
  for (const name in shape) if (!shape[name]?.(Reflect.get(value, name))) return false;
  return true;
};

const isToken = matching(/^[\w-]{16,64}$/);
const REFUSAL = { code: matching(/^LOG_[A-Z_]+$/), message: isText, systemCode: optional(isText) };
const isRefusal = shaped(REFUSAL);
const isOutcome: Check = (value) =>
  isCount(value) || isRefusal(value) || ["again", "unknown", "unsure"].includes(value as string);
const CHORE = {
  id: isCount,
  intervalMs: (value: unknown) => isCount(value) && (value as number) < 2 ** 31,
};

function parser<Message extends { type: string }>(shapes: Record<Message["type"], Shape>) {
  const checks = new Map(Object.entries<Shape>(shapes).map(([type, one]) => [type, shaped(one)]));
  return (head: unknown): Message => {
    if (checks.get((head as Message | null)?.type ?? "")?.(head)) return head as Message;
    throw malformed(`it is not a valid ${[...checks.keys()].join(" or ")}`);
  };
}

export const asGreeting = parser<Greeting>({
  greeting: { versions: listOf(isCount), challenge: isToken },
});
export const asHello = parser<Hello>({
  hello: { version: (value) => value === VERSION, challenge: isToken },
});
export const asWelcome = parser<Welcome>({ welcome: { nextOffset: isCount } });

export const asRequest = parser<Request>({
  append: {
    id: isCount,
    isDurable: (value) => typeof value === "boolean",
    producer: optional(shaped({ id: isToken, sequence: isCount })),
    resentSince: optional(isCount),
  },
  sync: CHORE,
  truncateBefore: { ...CHORE, offset: isCount },
  skipTo: { ...CHORE, offset: isCount },
  compact: { ...CHORE, tombstoneGraceMs: isCount, memoryBytes: isCount },
  abort: { id: isCount },
});

export const asAnswer = parser<Answer>({
  done: {
    id: isCount,
    nextOffset: isCount,
    durableOffset: isCount,
    outcomes: optional(listOf(isOutcome)),
    removedRecords: optional(isCount),
    freedBytes: optional(Number.isSafeInteger),
  },
  failed: { id: isCount, ...REFUSAL },
  progress: { id: isCount, fraction: Number.isFinite },
});

export function refusalOf(error: unknown): Refusal {
  if (!isLogError(error)) return { code: "LOG_IO", message: String(error) };
  const { code: systemCode } = (error.cause ?? {}) as { code?: unknown };
  const { code, message } = error;
  return { code, message, systemCode: typeof systemCode === "string" ? systemCode : undefined };
}

export function errorOf({ code, message, systemCode }: Refusal): LogError {
  if (systemCode === undefined) return new LogError(code, message);
  return new LogError(code, message, {
    cause: Object.assign(new Error(systemCode), { code: systemCode }),
  });
}
