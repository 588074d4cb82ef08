import { isLogError, LogError } from "@log/errors";
import type { ApiError } from "@nats-io/jetstream";

/** JetStream's numbers for the errors that we tell apart. */
export const API = {
  unavailable: 10008,
  messageTooLarge: 10054,
  streamNotFound: 10059,
  wrongSequence: 10071,
  storeFailed: 10077,
  streamOffline: 10118,
  wrongSequenceUnknown: 10164,
  tooManyRequests: 10167,
} as const;

const TRANSIENT_CODES: number[] = [
  API.unavailable,
  API.storeFailed,
  API.streamOffline,
  API.tooManyRequests,
  API.wrongSequence,
  API.wrongSequenceUnknown,
];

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
  if (TRANSIENT_CODES.includes(cause.err_code)) return new TransientError(message, cause);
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
