import { type ChildProcess, fork } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import type { Brief, Command, Order, Report } from "./protocol.js";

const PATIENCE_MS = 60_000;
/** A member lives for a second or two, in which the optimising compiler costs more than it saves. */
const MEMBER_FLAGS = ["--no-opt", "--single-threaded"];

export interface Member {
  child: ChildProcess;
  /** Those that are open, or opening. */
  handles: Set<number>;
  isDoomed: boolean;
}

/** The processes on one log, as the killer sees them. Each wait throws once one of them has failed. */
export class Crew {
  readonly members = new Set<Member>();
  /** Members that SIGKILL has ended, and those of them that had the lock and were not yet ready. */
  kills = 0;
  takeoverKills = 0;
  readonly #memberPath: string;
  readonly #place: Pick<Brief, "dir" | "seed">;
  readonly #opened = new Set<number>();
  /** By the order's id. */
  readonly #replies = new Map<number, { isHolder: boolean }>();
  /** Emits "news" whenever a member has reported or ended. */
  readonly #events = new EventEmitter().setMaxListeners(0);
  #handles = 0;
  #orders = 0;
  #failure: Error | undefined;

  constructor(memberPath: string, place: Pick<Brief, "dir" | "seed">) {
    this.#memberPath = memberPath;
    this.#place = place;
  }

  get handles(): number[] {
    return [...this.members].flatMap(({ handles }) => [...handles]);
  }

  memberOf(handle: number): Member | undefined {
    return [...this.members].find(({ handles }) => handles.has(handle));
  }

  start(hasThread: boolean): void {
    const handle = this.#handles++;
    const threadHandle = hasThread ? this.#handles++ : undefined;
    const brief: Brief = { ...this.#place, handle, threadHandle };
    const child = fork(this.#memberPath, [JSON.stringify(brief)], {
      execArgv: MEMBER_FLAGS,
      // Node reads these certificates as it starts, and a member has no use for them.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    const member = { child, handles: new Set([handle, threadHandle ?? handle]), isDoomed: false };
    this.members.add(member);
    let stderr = "";
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      stderr += text;
    });
    createInterface(child.stdout as Readable).on("line", (line) =>
      this.#hear(member, JSON.parse(line)),
    );
    child.on("close", (code, signal) => {
      this.members.delete(member);
      this.#events.emit("news");
      // Windows reports a process that killed itself as having exited with 1.
      const wasKilled = signal === "SIGKILL" || process.platform === "win32";
      if (member.isDoomed && wasKilled && stderr === "") this.kills++;
      else {
        const who = `The process with handle ${[...member.handles].join(" and ")}`;
        this.#failure ??= new Error(`${who} failed (${signal ?? `exit code ${code}`}):\n${stderr}`);
      }
    });
  }

  kill(...victims: Member[]): Promise<void> {
    for (const victim of victims) {
      victim.isDoomed = true;
      victim.child.kill("SIGKILL");
    }
    return this.until("a kill", () => !victims.some((victim) => this.members.has(victim)));
  }

  /** Leaves no process behind, whatever has gone wrong. */
  async dismiss(): Promise<void> {
    for (const { child } of this.members) child.kill("SIGKILL");
    while (this.members.size > 0) await once(this.#events, "news");
  }

  allOpen(): Promise<void> {
    return this.until("an open", () => this.handles.every((handle) => this.#opened.has(handle)));
  }

  tell(handle: number, command: Command): number {
    const order: Order = { id: this.#orders++, handle, command };
    // An order to a process that has just died is lost, and `close` tells why it did.
    this.memberOf(handle)?.child.send(order, () => {});
    return order.id;
  }

  /** Resolves to `undefined` if the handle's process is killed first. */
  async ask(handle: number, command: Command): Promise<{ isHolder: boolean } | undefined> {
    const id = this.tell(handle, command);
    const isOver = () => this.#replies.has(id) || this.memberOf(handle) === undefined;
    await this.until(`a ${command.name} by handle ${handle}`, isOver);
    return this.#replies.get(id);
  }

  /** Has a handle close, and its thread open another. */
  async reopen(handle: number): Promise<void> {
    const [member, successor] = [this.memberOf(handle), this.#handles++];
    await this.ask(handle, { name: "close", successor });
    member?.handles.add(successor).delete(handle);
  }

  async until(what: string, isDone: () => boolean): Promise<void> {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    for (;;) {
      if (this.#failure !== undefined) throw this.#failure;
      if (isDone()) return;
      await once(this.#events, "news", { signal }).catch(() => {
        throw new Error(`Waited ${PATIENCE_MS} ms for ${what}.`);
      });
    }
  }

  #hear(member: Member, report: Report): void {
    this.#events.emit("news");
    if (report.name === "opened") this.#opened.add(report.handle);
    if (report.name === "done") this.#replies.set(report.id, report);
    if (report.name === "trapped") {
      member.isDoomed = true;
      if (report.isTakingOver) this.takeoverKills++;
    }
  }
}
