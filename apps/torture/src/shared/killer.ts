// Kills, stops and closes the processes that share one log, and then checks the log.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Log, verify } from "@log/log";
import { Dice } from "../dice.js";
import { emptyTally, type Tally, within } from "../tally.js";
import { audit } from "./audit.js";
import { Crew, type Member } from "./crew.js";
import { History } from "./history.js";
import { readJournals } from "./journal.js";
import { logDirIn } from "./protocol.js";
import { setTrap } from "./trap.js";

const PROCESSES = 4;
const THREAD_SHARE = 0.15;
/** About as many as a takeover makes, so that some traps spring as the first resends come in. */
const MAX_TRAP_CALLS = 50;
const MAX_AIM_MS = 30;
const MAX_STOP_MS = 150;
const CAN_STOP = process.platform !== "win32";

export interface SharedPlan {
  /** The built `member.ts`. */
  memberPath: string;
  /** Where the log's directory is made. It is removed unless a check fails. */
  parentDir: string;
  seed: number;
  count: number;
}

/** Who is who as a round begins. */
interface Cast {
  holderHandle: number;
  holder: Member;
  /** In another process than the holder. */
  client: Member;
}

export async function killSharers(plan: SharedPlan): Promise<Tally> {
  const dir = mkdtempSync(join(plan.parentDir, "log-torture-"));
  const killer = new Killer(plan, dir);
  await within(`The shared log in ${dir}`, () => killer.run());
  rmSync(dir, { recursive: true });
  return killer.tally;
}

class Killer {
  readonly tally = emptyTally();
  readonly #plan: SharedPlan;
  readonly #dir: string;
  readonly #dice: Dice;
  readonly #crew: Crew;
  readonly #history: History;
  /** The log's first offset lies between the trims that finished and those that were asked for. */
  readonly #trims = { finished: 0, asked: 0 };

  constructor(plan: SharedPlan, dir: string) {
    this.#plan = plan;
    this.#dir = dir;
    this.#dice = new Dice(plan.seed, 4);
    this.#crew = new Crew(plan.memberPath, { dir, seed: plan.seed });
    this.#history = new History(plan.seed);
  }

  async run(): Promise<void> {
    const crew = this.#crew;
    let reader: Log | undefined;
    try {
      while (crew.kills < this.#plan.count) {
        const cast = await this.#assemble();
        reader ??= await Log.open(logDirIn(this.#dir), { readOnly: true });
        await this.#history.catchUp(reader);
        for (const handle of crew.handles) crew.tell(handle, { name: "rush" });
        await Promise.all([this.#maintain(), this.#strike(cast)]);
      }
      await this.#assemble();
      await Promise.all(crew.handles.map((handle) => crew.ask(handle, { name: "close" })));
      this.tally.sharedKills = crew.kills;
      this.tally.takeoverKills = crew.takeoverKills;
      await crew.dismiss();
      if (reader !== undefined) await this.#history.catchUp(reader);
    } finally {
      await crew.dismiss();
      await reader?.close();
    }
    await this.#check();
  }

  /** Replaces the dead, and sees that every handle can append, and that just one is the holder. */
  async #assemble(): Promise<Cast> {
    const crew = this.#crew;
    while (crew.members.size < PROCESSES) crew.start(this.#dice.chance(THREAD_SHARE));
    await crew.allOpen();
    const holders = await this.#probe(crew.handles);
    const [holderHandle = -1] = holders;
    const holder = crew.memberOf(holderHandle);
    assert(holder !== undefined && holders.length === 1, `The holders are: [${holders}].`);
    const client = this.#dice.pick([...crew.members].filter((member) => member !== holder));
    return { holderHandle, holder, client };
  }

  /** Resolves, to those of them that hold the lock, once each handle has had a new call answered. */
  async #probe(handles: number[]): Promise<number[]> {
    const replies = await Promise.all(handles.map((one) => this.#crew.ask(one, { name: "probe" })));
    return handles.filter((_, at) => replies[at]?.isHolder);
  }

  /** Now and then has some handle trim or compact, so that the blow may fall in the middle of it. */
  async #maintain(): Promise<void> {
    const [handle, roll] = [this.#dice.pick(this.#crew.handles), this.#dice.below(8)];
    if (roll === 0) await this.#crew.ask(handle, { name: "compact" });
    if (roll !== 1) return;
    const trims = this.#trims;
    const offset = trims.asked + this.#dice.below(this.#history.trimLimit - trims.asked + 1);
    trims.asked = offset;
    if (await this.#crew.ask(handle, { name: "trim", offset })) trims.finished = offset;
  }

  async #strike({ holderHandle, holder, client }: Cast): Promise<void> {
    const [crew, dice, { tally }] = [this.#crew, this.#dice, this];
    const killHolder = (...others: Member[]) => {
      tally.holderKills++;
      return crew.kill(holder, ...others);
    };
    const single = [() => killHolder(), () => killHolder(), () => crew.kill(client)];
    const trap = () => this.#trapSuccessor(killHolder);
    const both = () => killHolder(client);
    const double = [both, both, trap, trap, trap, trap];
    const withStops = [
      () => this.#whileStopped(holder, () => sleep(dice.below(MAX_STOP_MS))),
      // Calls pile up unread, and all are lost with the holder.
      () => this.#whileStopped(holder, () => sleep(MAX_AIM_MS).then(() => killHolder())),
      // The client sends its calls again only after the others have gone on.
      () =>
        this.#whileStopped(client, async () => {
          await killHolder();
          await this.#probe(crew.handles.filter((handle) => !client.handles.has(handle)));
        }),
    ];
    const close = () => {
      tally.handovers++;
      return crew.reopen(holderHandle);
    };
    const blow = dice.pick([
      close,
      ...single,
      ...(this.#plan.count - crew.kills >= 2 ? double : []),
      ...(CAN_STOP ? withStops : []),
    ]);
    await sleep(dice.below(MAX_AIM_MS));
    await blow();
  }

  async #trapSuccessor(killHolder: () => Promise<void>): Promise<void> {
    const crew = this.#crew;
    const kills = crew.kills + 2;
    setTrap(this.#dir, this.#dice.below(MAX_TRAP_CALLS));
    await killHolder();
    await crew.until("a successor to fall into the trap", () => crew.kills === kills);
  }

  async #whileStopped({ child }: Member, work: () => Promise<unknown>): Promise<void> {
    this.tally.stops++;
    child.kill("SIGSTOP");
    await work();
    child.kill("SIGCONT");
  }

  async #check(): Promise<void> {
    const answers = readJournals(this.#dir);
    audit(this.#plan.seed, this.#history.labels, answers);
    const dir = logDirIn(this.#dir);
    assert.deepEqual((await verify(dir)).damage, [], "verify finds damage.");
    const log = await Log.open(dir);
    try {
      const [{ firstOffset }, { finished, asked }] = [log, this.#trims];
      assert(
        firstOffset >= finished && firstOffset <= asked,
        `The log begins at ${firstOffset}, and not from ${finished} to ${asked}.`,
      );
      await this.#history.compareWith(log);
    } finally {
      await log.close();
    }
    this.tally.answers = answers.length;
  }
}
