// The public types. Written by `npm run api:update`.

declare module "@log/errors" {
    export { LogError };
    export { LogErrorCode };
    export { checkInteger };
    export { checkKeys };
    export { describeValue };
    export { emitWarning };
    export { isLogError };
}

declare class LogError extends Error {
    readonly code: LogErrorCode;
    constructor(code: LogErrorCode, message: string, options?: {
        cause?: unknown;
    });
    static [Symbol.hasInstance](value: unknown): boolean;
}

type LogErrorCode = "LOG_OUT_OF_RANGE" | "LOG_COMPACTED" | "LOG_LOCKED" | "LOG_CLOSED" | "LOG_READ_ONLY" | "LOG_NOT_FOUND" | "LOG_CORRUPT" | "LOG_UNSUPPORTED_FORMAT" | "LOG_TOO_LARGE" | "LOG_CONFLICT" | "LOG_BUSY" | "LOG_INVALID_ARGUMENT" | "LOG_IO" | "LOG_FAILED";

declare function checkInteger(name: string, value: unknown, min?: number, max?: number): number;

declare function checkKeys(what: string, options: unknown, known: readonly string[]): void;

declare function describeValue(value: unknown): string;

declare function emitWarning(error: LogError): void;

declare function isLogError(error: unknown, code?: LogErrorCode): error is LogError;
