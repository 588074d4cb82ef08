import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Durability } from "@log/log";
import type { Brief, Progress, Role } from "./roles.js";

const MEMBER = fileURLToPath(new URL("member.js", import.meta.url));
/** Left to itself, V8 grows its heap for minutes before it collects, which would look like a leak. */
const NODE_FLAGS = ["--max-semi-space-size=2", "--expose-gc"];

/** One role, through all its lives. */
export class RoleProcess {
  readonly role: Role;
  readonly progress: Progress = {
    offset: 0,
    firstOffset: 0,
    committed: 0,
    compactions: 0,
    sprints: 0,
    sprintRate: 0,
    compacted: 0,
    repeated: 0,
    overtaken: 0,
    acknowledged: 0,
    isHolder: false,
  };
  pid: number | undefined;
  lives = 0;
  readonly #disk: Pick<Brief, "dir" | "syncMs">;
  readonly #onCrash: (error: Error) => void;
  #kill = async (): Promise<void> => {};

  constructor(role: Role, disk: Pick<Brief, "dir" | "syncMs">, onCrash: (error: Error) => void) {
    this.role = role;
    this.#disk = disk;
    this.#onCrash = onCrash;
  }

  start(durability?: Durability): void {
    const { role, progress } = this;
    const brief: Brief = { role, ...this.#disk, durability, life: this.lives++, before: progress };
    const child = spawn(process.execPath, [...NODE_FLAGS, MEMBER, JSON.stringify(brief)], {
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.pid = child.pid;
    createInterface(child.stdout).on("line", (line) => Object.assign(progress, JSON.parse(line)));
    const ended = once(child, "close").then(([code, signal]) => {
      if (child.killed && signal === "SIGKILL") return;
      this.#onCrash(new Error(`The ${role} ended by itself (${signal ?? `exit code ${code}`}).`));
    }, this.#onCrash);
    this.#kill = () => {
      child.kill("SIGKILL");
      return ended;
    };
  }

  /** Resolves once it is gone, and all that it reported has been read. */
  kill(): Promise<void> {
    return this.#kill();
  }
}
