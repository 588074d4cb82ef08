import { setImmediate as nextTurn } from "node:timers/promises";
import { nodeFs, systemError } from "@log/fs";
import { onTestFinished } from "vitest";
import { withSlashes } from "../../../../tests/support.js";

/** The real file system without its wait for the disk, for tests that roll hundreds of times. */
export function quickFs(inner = nodeFs()) {
  return {
    ...inner,
    open: (path, mode) => Object.assign(inner.open(path, mode), { sync: () => nextTurn() }),
    syncDirectory: () => nextTurn(),
  };
}

/** A file system that notes each call, and fails or holds up those that a test picks by path. */
export function spyFs(inner = quickFs()) {
  const calls = [];
  const rules = new Set();
  const matches = (call, name, pattern) =>
    call.name === name && pattern.test(withSlashes(call.path));

  function meet(name, path) {
    const call = { name, path, bytes: 0 };
    calls.push(call);
    const rule = [...rules].find((one) => matches(call, one.name, one.pattern));
    return { call, wait: rule?.apply(call) };
  }
  const transfer =
    (name, path, file) =>
    (...args) => {
      const { call } = meet(name, path);
      call.bytes = file[name](...args);
      return call.bytes;
    };
  async function later(name, path, work) {
    await meet(name, path).wait;
    return work();
  }

  function open(openedAs, mode) {
    // A new store stays open through the rename that gives it its name.
    const path = openedAs.replace(/\.store\.tmp$/, ".store");
    meet("open", path);
    const file = inner.open(openedAs, mode);
    return {
      read: transfer("read", path, file),
      write: transfer("write", path, file),
      size: () => file.size(),
      truncate(sizeBytes) {
        meet("truncate", path);
        file.truncate(sizeBytes);
      },
      sync: () => later("sync", path, () => file.sync()),
      map: (lengthBytes, use) => file.map(lengthBytes, use),
      close: () => file.close(),
    };
  }

  return {
    fs: {
      ...inner,
      open,
      rename: (from, to) => later("rename", to, () => inner.rename(from, to)),
      remove: (path) => later("remove", path, () => inner.remove(path)),
      syncDirectory: (path) => later("syncDirectory", path, () => inner.syncDirectory(path)),
    },
    calls,
    count: (name, pattern = /\.store$/) =>
      calls.filter((call) => matches(call, name, pattern)).length,
    bytes: (name, pattern = /\.store$/) =>
      calls.reduce((sum, call) => sum + (matches(call, name, pattern) ? call.bytes : 0), 0),
    reset: () => calls.splice(0),

    /** Fails such calls with a system error, until the returned function is called. */
    fail(name, code, pattern = /\.store$/) {
      const apply = ({ path }) => {
        const action = name === "syncDirectory" ? "sync" : name;
        throw systemError(action, path, Object.assign(new Error(code), { code }));
      };
      const rule = { name, pattern, apply };
      rules.add(rule);
      return () => rules.delete(rule);
    },

    /** Holds up such asynchronous calls until `release`. `reached` resolves at the first. */
    hold(name, pattern = /\.store$/) {
      let [arrive, resume] = [];
      const reached = new Promise((resolve) => {
        arrive = resolve;
      });
      const gate = new Promise((resolve) => {
        resume = resolve;
      });
      const apply = () => {
        arrive();
        return gate;
      };
      const rule = { name, pattern, apply };
      const release = () => {
        rules.delete(rule);
        resume();
      };
      rules.add(rule);
      onTestFinished(release);
      return { reached, release };
    },
  };
}
