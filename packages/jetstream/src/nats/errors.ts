import { isLogError, LogError } from "@log/errors";
import type { ApiError } from "@nats-io/jetstream";

/** JetStream's numbers for the errors that we tell apart. */
export const API = {
  accountFull: 10002,
  noPeers: 10005,
  unavailable: 10008,
  serverFull: 10023,
  tooManyConsumers: 10026,
  tooManyStreams: 10027,
  noMemory: 10028,
  noStorage: 10047,
  messageTooLarge: 10054,
  streamNotFound: 10059,
  wrongLastId: 10070,
  wrongSequence: 10071,
  storeFailed: 10077,
  maxBytesRequired: 10113,
  streamOffline: 10118,
  noTier: 10120,
  streamTooLarge: 10122,
  inactiveThresholdTooLong: 10153,
  wrongSequenceUnknown: 10164,
  tooManyRequests: 10167,
} as const;

const TRANSIENT_CODES: number[] = [
  API.unavailable,
  API.storeFailed,
  API.streamOffline,
  API.tooManyRequests,
  API.wrongLastId,
  API.wrongSequence,
  API.wrongSequenceUnknown,
];

/** The limits that an operator can raise or make room under, each with its remedy. */
const REMEDIES: Record<number, string> = {
  [API.accountFull]: "Free some of the account's storage, or raise its limit.",
  [API.serverFull]: "Free some of the server's storage, or raise its limit.",
  [API.tooManyConsumers]: "Raise max_consumers.",
  [API.tooManyStreams]: "A log takes two streams. Raise the account's max_streams.",
  [API.noMemory]: "Free some of the account's or the server's memory, or raise its limit.",
  [API.noStorage]: "Free some of the account's or the server's storage, or raise its limit.",
};

/** A cluster has one number for all its reasons not to place a stream. These ones may pass. */
const NO_PEERS_YET = /insufficient|offline|limit/;

/** The client's errors for no answer, by name: the caller may use another copy of the client. */
const NO_ANSWER_NAMES = [
  "TimeoutError",
  "RequestError",
  "NoRespondersError",
  "JetStreamNotEnabled",
];

/** A failure that may pass: a lost connection, an election, a full stream, a race that was lost. */
export class TransientError extends LogError {
  constructor(message: string, cause?: unknown) {
    super("LOG_IO", message, cause === undefined ? undefined : { cause });
  }
}

/** A request timed out, found nobody listening, or could not be sent. */
export class NoAnswerError extends TransientError {}

export function noAnswer(stream: string, cause?: unknown): NoAnswerError {
  return new NoAnswerError(
    `The stream ${stream} does not answer. Check that the server is up, runs JetStream, and lets this user at it.`,
    cause,
  );
}

export function disconnected(stream: string, cause?: unknown): LogError {
  const message = `The connection to the stream ${stream} has closed. Connect with maxReconnectAttempts: -1 to outlast outages.`;
  return new LogError("LOG_IO", message, { cause });
}

export function noStream(stream: string, options?: ErrorOptions): LogError {
  return new LogError("LOG_NOT_FOUND", `There is no stream ${stream}. Check the name.`, options);
}

export function refusal(stream: string, cause: ApiError): LogError {
  const message = `The stream ${stream} refused: ${cause.description}.`;
  const remedy = REMEDIES[cause.err_code];
  if (remedy !== undefined) return new TransientError(`${message} ${remedy}`, cause);
  const lacksPeers = cause.err_code === API.noPeers && NO_PEERS_YET.test(cause.description);
  if (lacksPeers || TRANSIENT_CODES.includes(cause.err_code)) {
    return new TransientError(message, cause);
  }
  if (cause.err_code === API.messageTooLarge) {
    return new LogError("LOG_TOO_LARGE", message, { cause });
  }
  if (cause.err_code === API.streamNotFound) return noStream(stream, { cause });
  return new LogError("LOG_IO", message, { cause });
}

/** Whatever the client threw, as a `LogError`. */
export function translate(stream: string, error: unknown): LogError {
  if (isLogError(error)) return error;
  if (error instanceof Error) {
    if ("apiError" in error && typeof error.apiError === "function") {
      return refusal(stream, error.apiError());
    }
    const isDenied =
      error.cause instanceof Error && error.cause.name === "PermissionViolationError";
    if (NO_ANSWER_NAMES.includes(error.name) && !isDenied) return noAnswer(stream, error);
  }
  return new LogError("LOG_IO", `Cannot use the stream ${stream}: ${error}`, { cause: error });
}

export function isRefusal(error: unknown, ...codes: number[]): boolean {
  return isLogError(error) && codes.includes((error.cause as ApiError | undefined)?.err_code ?? 0);
}

/** Whether the server refused a request, and would refuse it again. */
export function isFinalRefusal(error: LogError): boolean {
  const isFromServer = (error.cause as ApiError | undefined)?.err_code !== undefined;
  return isFromServer && !(error instanceof TransientError);
}

/** Whether a write was refused because somebody else's came first. */
export function isSequenceConflict(error: unknown): boolean {
  return isRefusal(error, API.wrongSequence, API.wrongSequenceUnknown);
}

/** Whether the server dropped a message because its queue for the stream was full. */
export function isOverrun(error: unknown): boolean {
  return isRefusal(error, API.tooManyRequests);
}
