import type { Log } from "@log/log";
import type { SharedLog } from "@log/shared";

export type WritableLog<T = Buffer> = Log<T> | SharedLog<T>;

/** A verb's way to write a log, alone or beside an application. */
export interface Writer<T = Buffer> extends AsyncDisposable {
  readonly isShared: boolean;
  /** The handle of the moment. Outside `use` it may be closed, and tells only where the log ended. */
  readonly log: WritableLog<T>;
  /** `log` is open and stays the same until `work` is over. One at a time. */
  use<Result>(work: (log: WritableLog<T>) => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

export function soleWriter<T>(log: Log<T>): Writer<T> {
  const close = () => log.close();
  return { isShared: false, log, use: (work) => work(log), close, [Symbol.asyncDispose]: close };
}
