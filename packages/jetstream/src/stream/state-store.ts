import { LogError } from "@log/errors";
import { DeliverPolicy, type StreamConfig } from "@nats-io/jetstream";
import { isMarker } from "../format/message.js";
import { addConsumer, deleteConsumer } from "../nats/consumers.js";
import type { Link } from "../nats/link.js";
import { ensureStream, findStream } from "./ensure.js";

/** Where the account requires a size: room for the largest plan and several hundred consumers. */
const SIZING = { maxBytes: 256 * 1024 };

/** The settings that the state's stream has in common with the log's. */
type Shared = Pick<StreamConfig, "num_replicas" | "storage">;

/** A value, and the revision that a write must quote to replace it: 0 for a key with no value. */
export interface Versioned<Value> {
  value: Value | undefined;
  revision: number;
}

/** A log's plan and consumer positions, as JSON in a second stream that the first write makes. */
export class StateStore {
  readonly #link: Link;
  readonly #shared: Shared;
  readonly #name: string;
  readonly #prefix: string;
  #isMade = false;

  constructor(link: Link, { num_replicas, storage }: Shared) {
    this.#link = link;
    this.#shared = { num_replicas, storage };
    this.#name = `${link.streamName}_log-state`;
    this.#prefix = `log-state.${link.streamName}`;
  }

  async load<Value>(
    key: string,
    isValid: (value: Partial<Value>) => boolean,
  ): Promise<Versioned<Value>> {
    const query = { last_by_subj: `${this.#prefix}.${key}` };
    const isThere = (await findStream(this.#link, this.#name)) !== undefined;
    const message = isThere
      ? await this.#link.call(({ streams }) => streams.getMessage(this.#name, query))
      : null;
    if (message === null) return { value: undefined, revision: 0 };
    if (isMarker(message.header)) return { value: undefined, revision: message.seq };
    const value = parse(message.string());
    if (isValid(value)) return { value: value as Value, revision: message.seq };
    throw new LogError(
      "LOG_CORRUPT",
      `Message ${message.seq} of the stream ${this.#name} is not one of ours. Delete it.`,
    );
  }

  /** Stores `value` if the key is still at `revision`, and resolves to the new revision. */
  async save(key: string, value: object, revision: number): Promise<number> {
    if (!this.#isMade) await this.make();
    const options = { expect: { lastSubjectSequence: revision } };
    try {
      const { seq } = await this.#link.call((manager) =>
        manager.jetstream().publish(`${this.#prefix}.${key}`, JSON.stringify(value), options),
      );
      this.#isMade = true;
      return seq;
    } catch (error) {
      // The write may have failed because the stream has been deleted.
      this.#isMade = false;
      throw error;
    }
  }

  /**
   * Whether some client has subscribed to exactly `subject`. The server tells this of a push
   * consumer's subject, and does not count wildcards. The consumer made here is sent nothing.
   */
  async hasSubscriber(subject: string): Promise<boolean> {
    const stream = { name: this.#name, replicas: this.#shared.num_replicas };
    const { name, push_bound } = await addConsumer(this.#link, stream, {
      deliver_subject: subject,
      deliver_policy: DeliverPolicy.New,
      filter_subject: `${this.#prefix}.nothing`,
    });
    deleteConsumer(this.#link, this.#name, name);
    return push_bound === true;
  }

  async make(): Promise<void> {
    const wanted = {
      ...this.#shared,
      name: this.#name,
      description: `Consumers and plans of the log in ${this.#link.streamName}`,
      subjects: [`${this.#prefix}.>`],
      max_msgs_per_subject: 1,
    };
    await ensureStream(this.#link, wanted, SIZING);
  }
}

function parse(text: string): object {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}
