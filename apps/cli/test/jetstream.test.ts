import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";
import { cpSync, existsSync, mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Log } from "@log/log";
import { nkeys } from "@nats-io/transport-node";
import { expect, onTestFinished, test, vi } from "vitest";
import { describeWithNats, isNatsAtLeast, startNats } from "../../../tests/nats-server.js";
import { tempDir } from "../../../tests/support.js";
import {
  consumersOf,
  eventually,
  fileOf,
  launch,
  launchLogctl,
  logctl,
  logOf,
  MAIN,
  newPath,
  numbered,
  ok,
  recordsIn,
  report,
  start,
  valuesIn,
} from "./support.js";

const to = (url) => ["--server", url, "--stream", "events"];

async function serve(config = "") {
  const server = await startNats({ config });
  onTestFinished(() => server.stop());
  return server;
}

test("without the optional peers, the other verbs work and these say what to install", async () => {
  const home = tempDir();
  mkdirSync(join(home, "node_modules/@log"), { recursive: true });
  for (const name of ["commander", "@log/log"]) {
    const installed = realpathSync(join(MAIN, "../../node_modules", name));
    symlinkSync(installed, join(home, "node_modules", name), "junction");
  }
  cpSync(MAIN, join(home, "main.mjs"));
  const run = (...args) => launch(process.execPath, [join(home, "main.mjs"), ...args]).ended;
  const dir = await logOf(["a"]);
  expect(await run("read", dir)).toMatchObject({ code: 0, stdout: "a\n" });
  const stderr = expect.stringMatching(/^logctl: .*@nats-io\/transport-node.*@log\/jetstream/);
  expect(await run("mirror", dir, ...to(""))).toMatchObject({ code: 1, stderr });
});

test.each([
  [["--stream", "s"], /required option '--server/],
  [to(""), /--server takes/],
  [to("http://me:hunter2@127.0.0.1:1"), /--server takes/],
  [to("nats://me:hunter2@127.0.0.1:port"), /--server takes/],
  [to("nats://me:hunter2%@127.0.0.1:1"), /Percent-encode/],
  [to("nats://127.0.0.1:1/hunter2@127.0.0.1"), /Percent-encode/],
  [[...to(""), "--sever=nats://me:hunter2@127.0.0.1"], /unknown option/],
  [[...to(""), "--sever=me:hunter2@127.0.0.1"], /unknown option/],
])("%j is wrong usage, and shows no password", async (flags, message) => {
  const dir = newPath();
  const { code, stderr } = await logctl(["restore", dir, ...flags]);
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(message) });
  expect(stderr).not.toContain("hunter2");
  expect(existsSync(dir)).toBe(false);
});

describeWithNats("logctl mirror and restore", () => {
  test("carry a trimmed, compacted log there and back, and go on where they stopped", async () => {
    const flags = to((await serve()).url);
    const [source, target] = [newPath(), newPath()];
    expect(await logctl(["mirror", source, ...flags])).toMatchObject({ code: 4 });
    expect(await logctl(["restore", target, ...flags])).toMatchObject({ code: 4 });
    expect([existsSync(source), existsSync(target)]).toEqual([false, false]);

    const input = `{"value":"trimmed"}\n{"value":""}\n{"key":"k","value":"old"}
      {"key":"k","value":null}\n{"valueBase64":"/w==","timestamp":-5}`;
    await ok(["append", source, "--json"], { input });
    await ok(["trim", source, "--before", 1]);
    await ok(["compact", source]);
    expect(await ok(["mirror", source, ...flags])).toContain("Shipped 3 records");
    expect(await ok(["restore", target, ...flags])).toContain("The log has offsets 1 to 4");
    await ok(["append", source], { input: "more" });
    expect(await report("mirror", source, ...flags)).toMatchObject({ shippedRecords: 1, lag: 0 });
    expect(await report("restore", target, ...flags)).toMatchObject({ restoredRecords: 1 });
    expect(await recordsIn(target)).toEqual(await recordsIn(source));
    expect(await logctl(["mirror", await logOf(["other"]), ...flags])).toMatchObject({ code: 1 });
  });

  test("--follow waits for the server, outlasts its restart, and stops at SIGTERM", async () => {
    const server = await serve();
    const [source, target] = [await logOf(numbered(3)), newPath()];
    await server.kill();
    const stderr = expect.stringContaining("connection refused");
    expect(await logctl(["mirror", source, ...to(server.url)])).toMatchObject({ code: 1, stderr });
    const impatient = start(["mirror", source, "-f", ...to(server.url)]);
    await eventually(() => expect(impatient.stderr()).toContain("Waiting"));
    const nothing = expect.stringContaining("SIGINT. Nothing was shipped.");
    expect(await impatient.interrupt()).toMatchObject({ code: 130, stderr: nothing });

    const { child, seen, ended } = launchLogctl("mirror", source, "-f", ...to(server.url));
    const reaches = (position) =>
      eventually(async () => expect(await consumersOf(source)).toMatchObject([{ position }]));
    await eventually(() => expect(seen.stderr).toContain("Waiting"));
    await server.start();
    await reaches(3);
    await server.kill();
    await ok(["append", source], { input: "record 3" });
    await eventually(() => expect(seen.stderr).toContain("Trying again"));
    await server.start();
    await reaches(4);
    child.kill("SIGTERM");
    const account = expect.stringMatching(
      /SIGTERM. Shipped \d records to events. The next offset is 4/,
    );
    // On Windows, `kill` ends a process at once.
    const end = process.platform === "win32" ? { code: null } : { code: 143, stderr: account };
    expect(await ended).toMatchObject(end);
    await ok(["restore", target, ...to(server.url)]);
    expect(await valuesIn(target)).toEqual(numbered(4));
  }, 180_000);

  test("log in with a password, from the URL or the environment, and never show it", async () => {
    const { url } = await serve('authorization { user: me, password: "hunter2,@/" }');
    const dir = await logOf(["a"]);
    await ok(["mirror", dir, ...to(url.replace("//", "//me:hunter2,@%2F@"))]);
    const wrong = await logctl(["mirror", dir, "-f", ...to(url.replace("//", "//me:hunter2@"))]);
    expect(wrong).toMatchObject({ code: 1, stderr: expect.stringMatching(/authorization/i) });
    expect(wrong.stderr).not.toContain("hunter2");
    vi.stubEnv("NATS_USER", "me").stubEnv("NATS_PASSWORD", "hunter2,@/");
    onTestFinished(() => void vi.unstubAllEnvs());
    await ok(["restore", newPath(), ...to(url)]);
  });

  test("an interrupted restore says which offsets it has", async () => {
    const flags = to((await serve()).url);
    const [source, target] = [newPath(), newPath()];
    await ok(["append", source], { input: numbered(20_000).join("\n") });
    await ok(["mirror", source, ...flags]);
    const nothing = expect.stringContaining("Nothing was restored.");
    expect(await start(["restore", target, ...flags]).interrupt()).toMatchObject({
      stderr: nothing,
    });
    const { appendRecords } = Log.prototype;
    const spy = vi.spyOn(Log.prototype, "appendRecords").mockImplementation(function (records) {
      return appendRecords.call(this, records).finally(() => void running.interrupt());
    });
    onTestFinished(() => spy.mockRestore());
    const running = start(["restore", target, ...flags]);
    const { code, stderr } = await running.ended;
    expect(code).toBe(130);
    expect(stderr).toContain(
      `The log has offsets 0 to ${(await valuesIn(target)).length - 1}. Run`,
    );
  });

  test("log in with a token", async () => {
    const { url } = await serve("authorization { token: sesame }");
    await ok(["mirror", await logOf(["a"]), ...to(url.replace("//", "//sesame@"))]);
  });

  test("log in with a credentials file", async () => {
    const { config, creds } = makeOperator();
    const { url } = await serve(config);
    const mirror = ["mirror", await logOf(["a"]), ...to(url)];
    expect(await logctl(mirror)).toMatchObject({ code: 1 });
    const stderr = expect.stringContaining("no such file");
    expect(await logctl([...mirror, "--creds", newPath()])).toMatchObject({ code: 1, stderr });
    await ok([...mirror, "--creds", fileOf(creds)]);
  });

  test("check the server's certificate, and show their own", async () => {
    const dir = await logOf(["a"]);
    const secured = async (name) => {
      const { cert, key } = makeCertificate(name);
      const files = `cert_file: "${cert}", key_file: "${key}", ca_file: "${cert}"`;
      const { url } = await serve(`tls { ${files}, verify: true, timeout: 30 }`);
      const own = ["--tls-cert", cert, "--tls-key", key];
      return { mirror: ["mirror", dir, ...to(url), ...own], trust: ["--tls-ca", cert] };
    };
    const refused = (pattern) => ({ code: 1, stderr: expect.stringMatching(pattern) });
    const right = await secured(LOOPBACK);
    await ok([...right.mirror, ...right.trust]);
    expect(await logctl(right.mirror)).toMatchObject(refused(/self.signed/));
    const wrong = await secured(LOCALHOST);
    expect(await logctl([...wrong.mirror, ...wrong.trust])).toMatchObject(refused(/not match/));
    const plain = (await serve()).url.replace("nats:", "tls:");
    expect(await logctl(["mirror", dir, ...to(plain)])).toMatchObject(refused(/support 'tls'/));
  });

  test.runIf(isNatsAtLeast(11))("reach a server that wants the TLS handshake first", async () => {
    const { cert, key } = makeCertificate(LOOPBACK);
    const files = `cert_file: "${cert}", key_file: "${key}"`;
    const { url } = await serve(`tls { ${files}, handshake_first: true, timeout: 5 }`);
    const [mirror, trust] = [
      ["mirror", await logOf(["a"]), ...to(url)],
      ["--tls-ca", cert],
    ];
    const [, untrusted] = await Promise.all([ok([...mirror, ...trust]), logctl([...mirror, "-f"])]);
    expect(untrusted).toMatchObject({ code: 1, stderr: expect.stringMatching(/self.signed/) });
    const target = newPath();
    await ok(["restore", target, ...to(url), ...trust, "--tls-first"]);
    expect(await valuesIn(target)).toEqual(["a"]);
  });
});

/** One value in DER: its tag, its length, and its parts, of which strings are in hexadecimal. */
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part, "hex")));
  const { length } = body;
  const long = length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...(length < 128 ? [length] : long)]), body]);
}

const LOOPBACK = der(0x87, "7f000001");
const LOCALHOST = der(0x82, Buffer.from("localhost"));

/** The files of a self-signed certificate (RFC 5280), made here so as not to need openssl. */
function makeCertificate(altName) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "prime256v1" });
  const sequence = (...parts) => der(0x30, ...parts);
  const [commonName, subjectAltName] = [der(6, "550403"), der(6, "551d11")];
  const ecdsaWithSha256 = sequence(der(6, "2a8648ce3d040302"));
  const name = sequence(der(0x31, sequence(commonName, der(0x0c, Buffer.from("test")))));
  const [version3, serial] = [der(0xa0, der(2, "02")), der(2, "01")];
  const body = sequence(
    version3,
    serial,
    ecdsaWithSha256,
    name,
    sequence(der(0x17, Buffer.from("000101000000Z")), der(0x18, Buffer.from("99991231235959Z"))),
    name,
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(sequence(subjectAltName, der(4, sequence(altName))))),
  );
  const signed = sequence(body, ecdsaWithSha256, der(3, "00", sign("sha256", body, privateKey)));
  return {
    cert: fileOf(new X509Certificate(signed).toString()),
    key: fileOf(privateKey.export({ type: "pkcs8", format: "pem" })),
  };
}

/** A server's settings for signed accounts, and the credentials file of one user. */
function makeOperator() {
  const [operator, user] = [nkeys.createOperator(), nkeys.createUser()];
  const [system, account] = [nkeys.createAccount(), nkeys.createAccount()];
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
  const sign = (issuer, subject, nats) => {
    const claims = { iss: issuer.getPublicKey(), sub: subject.getPublicKey() };
    const header = encode({ typ: "JWT", alg: "ed25519-nkey" });
    const body = `${header}.${encode({ ...claims, nats: { version: 2, ...nats } })}`;
    return `${body}.${Buffer.from(issuer.sign(Buffer.from(body))).toString("base64url")}`;
  };
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const limits = { ...unlimited, conn: -1, disk_storage: -1, streams: -1, consumer: -1 };
  const config = `operator: "${sign(operator, operator, { type: "operator" })}"
    system_account: ${system.getPublicKey()}
    resolver: MEMORY
    resolver_preload: {
      ${system.getPublicKey()}: "${sign(operator, system, { type: "account" })}"
      ${account.getPublicKey()}: "${sign(operator, account, { type: "account", limits })}"
    }`;
  const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`;
  const creds =
    block("NATS USER JWT", sign(account, user, { type: "user", ...unlimited })) +
    block("USER NKEY SEED", Buffer.from(user.getSeed()).toString());
  return { config, creds };
}
