import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { type CommitLog, LogError } from "@log/log";

const MAX_EVENT_BYTES = 64 * 1024;

/** POST /events appends a JSON value. GET /events follows them all, as server-sent events. */
export function createFeed(log: CommitLog<unknown>): Server {
  return createServer((request, response) => {
    route(log, request, response).catch((error: Error) => {
      // A client whose stream breaks off connects again, and says how far it got.
      if (response.headersSent) response.end();
      else reply(response, statusOf(error), { error: error.message });
    });
  });
}

async function route(log: CommitLog<unknown>, request: IncomingMessage, response: ServerResponse) {
  // Else any web page could reach the feed, by pointing a name of its own at this machine.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? "")) {
    throw new Refusal(403, "Address the feed as 127.0.0.1 or localhost.");
  }
  if (request.url?.split("?")[0] !== "/events") throw new Refusal(404, "The feed is at /events.");
  if (request.method === "GET") return follow(log, request, response);
  if (request.method !== "POST") {
    response.setHeader("allow", "GET, POST");
    throw new Refusal(405, "Use GET or POST.");
  }
  reply(response, 201, { offset: await log.append(await readJson(request)) });
}

async function follow(log: CommitLog<unknown>, request: IncomingMessage, response: ServerResponse) {
  const gone = new AbortController();
  const { signal } = gone;
  response.once("close", () => gone.abort());
  const from = resumeOffset(request);
  // An empty range, to learn whether the log has this offset while a status can still be sent.
  await log.records({ from, to: from ?? 0 }).next();
  response.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-store" });
  response.flushHeaders();
  for await (const records of log.batches({ from, follow: true, signal })) {
    const events = records.map(
      (one) => `id: ${one.offset}\ndata: ${JSON.stringify(one.value)}\n\n`,
    );
    // A slow client costs no memory: what it has yet to read stays in the log.
    if (!response.write(events.join(""))) await once(response, "drain", { signal });
  }
  response.end();
}

function resumeOffset({ headers }: IncomingMessage): number | undefined {
  const lastId = headers["last-event-id"];
  if (lastId === undefined) return undefined;
  if (/^\d{1,15}$/.test(`${lastId}`)) return Number(lastId) + 1;
  throw new Refusal(400, "Last-Event-ID must be the id of an event.");
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  if (!/^application\/json\s*(;|$)/i.test(request.headers["content-type"] ?? "")) {
    throw new Refusal(415, "Send an event as application/json.");
  }
  let body = Buffer.alloc(0);
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    body = Buffer.concat([body, chunk]);
    if (body.length > MAX_EVENT_BYTES) {
      throw new Refusal(413, `An event has at most ${MAX_EVENT_BYTES} bytes.`);
    }
  }
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(body));
  } catch {
    throw new Refusal(400, "The body is not JSON.");
  }
}

function reply(response: ServerResponse, status: number, body: object): void {
  // The rest of a refused request may still be on its way.
  if (status >= 400) response.setHeader("connection", "close");
  response.writeHead(status, { "content-type": "application/json" });
  response.end(`${JSON.stringify(body)}\n`);
}

function statusOf(error: Error): number {
  if (error instanceof Refusal) return error.status;
  return error instanceof LogError && error.code === "LOG_OUT_OF_RANGE" ? 410 : 503;
}

class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}
