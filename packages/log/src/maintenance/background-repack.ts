import { LogError } from "@log/errors";
import type { Compression } from "@log/segment";
import type { SealedSegment } from "../directory/manifest.js";
import { asLogError } from "../support/errors.js";
import { afterDelay, type Cancel } from "../support/timers.js";
import type { Writer } from "../write/writer.js";
import { PackedSegments } from "./packed-segments.js";
import { Repack } from "./repack.js";
import { keyOf } from "./segment-cache.js";

/** After a failure of the disk, the next try comes with a roll, or after this long. */
const RETRY_MS = 60_000;

/**
 * With the `compression` option, repacks each sealed segment once: at open, and after each roll.
 * A timer comes before each segment, so that a backlog keeps no process alive.
 */
export class BackgroundRepack {
  readonly #writer: Writer;
  readonly #compression: Compression;
  readonly #stopped = new AbortController();
  /** Those that the disk failed on. They wait for the others, which they must not hold up. */
  readonly #postponed = new Set<string>();
  /** Those that cannot be read. This writer leaves them alone. */
  readonly #unreadable = new Set<string>();
  #packed: PackedSegments | undefined;
  #cancelTimer: Cancel | undefined;
  #running: Promise<void> | undefined;
  /** Whether a look is running, or about to. */
  #isBusy = false;
  #hasComplained = false;

  /** `undefined` if there is no compression. */
  static start(writer: Writer): BackgroundRepack | undefined {
    const { compression } = writer.settings;
    return compression && new BackgroundRepack(writer, compression);
  }

  private constructor(writer: Writer, compression: Compression) {
    this.#writer = writer;
    this.#compression = compression;
    writer.afterEachRoll(() => this.#lookAfter(0));
    if (writer.catalog.manifest.sealed.length > 0) this.#lookAfter(0);
  }

  /** Gives up the copy that is under way. Resolves once that is deleted. */
  async stop(): Promise<void> {
    this.#stopped.abort();
    this.#cancelTimer?.();
    await this.#running;
    this.#save();
  }

  get #isOver(): boolean {
    return this.#stopped.signal.aborted || this.#writer.failure !== undefined;
  }

  #lookAfter(delayMs: number): void {
    if (this.#isOver || this.#isBusy) return;
    this.#cancelTimer?.();
    this.#isBusy = delayMs === 0;
    this.#cancelTimer = afterDelay(delayMs, () => {
      this.#isBusy = true;
      this.#running = this.#look();
    });
  }

  async #look(): Promise<void> {
    const { rewrites, catalog } = this.#writer;
    const delayMs = await rewrites.runInBackground(() => this.#repackNext());
    this.#isBusy = false;
    if (delayMs !== 0) this.#save();
    if (delayMs !== undefined) this.#lookAfter(delayMs);
    // A roll that came just now found this look still running.
    else if (this.#isDue(catalog.manifest.sealed.at(-1))) this.#lookAfter(0);
  }

  /** Resolves to how long to wait before the next, or to `undefined` if there is none. */
  async #repackNext(): Promise<number | undefined> {
    const { catalog, settings } = this.#writer;
    if (this.#isOver) return undefined;
    this.#packed ??= new PackedSegments(settings);
    const input = this.#choose();
    if (input === undefined) return undefined;
    const repack = new Repack(this.#writer, input, this.#compression, this.#stopped.signal);
    try {
      const output = await repack.run();
      if (output !== undefined) this.#hasComplained = false;
      this.#packed.add(output ?? input, catalog.manifest.sealed);
      return 0;
    } catch (error) {
      return this.#stopped.signal.aborted || !repack.isListed
        ? 0
        : this.#putOff(input, asLogError(error));
    }
  }

  /** The newest first: it is still in the kernel's cache, and the last that retention will take. */
  #choose(): SealedSegment | undefined {
    const { sealed } = this.#writer.catalog.manifest;
    const next = sealed.findLast((one) => this.#isDue(one) && !this.#postponed.has(keyOf(one)));
    if (next !== undefined || this.#postponed.size === 0) return next;
    this.#postponed.clear();
    return this.#choose();
  }

  #isDue(segment: SealedSegment | undefined): boolean {
    if (segment === undefined || segment.recordCount === 0) return false;
    return !this.#packed?.has(segment) && !this.#unreadable.has(keyOf(segment));
  }

  #putOff(input: SealedSegment, error: LogError): number {
    const mayPass = error.code === "LOG_IO" || error.code === "LOG_FAILED";
    (mayPass ? this.#postponed : this.#unreadable).add(keyOf(input));
    if (!mayPass || !this.#hasComplained) this.#report(input, error);
    this.#hasComplained ||= mayPass;
    return mayPass ? RETRY_MS : 0;
  }

  #report({ baseOffset }: SealedSegment, error: LogError): void {
    const { settings, failure } = this.#writer;
    // A copy that failed to sync is deleted, which is no reason to reopen the log.
    const code = error.code === "LOG_FAILED" && failure === undefined ? "LOG_IO" : error.code;
    const problem = code === error.code ? error.message : `${error.cause ?? "A sync failed"}.`;
    const message = `Cannot repack the segment at offset ${baseOffset} of ${settings.dir}. ${problem}`;
    settings.onError(new LogError(code, message, { cause: error.cause ?? error }));
  }

  #save(): void {
    const { catalog, failure } = this.#writer;
    if (failure === undefined) this.#packed?.save(catalog.manifest.sealed);
  }
}
