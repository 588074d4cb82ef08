// The manual's install lines, typed into a shell as they are written, with each package manager.
import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { before, describe, it } from "node:test";
import { commitWorkingTree } from "./installs/clone.mjs";
import * as git from "./installs/from-git.mjs";
import * as tarball from "./installs/from-tarballs.mjs";
import * as managers from "./installs/managers.mjs";
import { expectFailure } from "./installs/outcomes.mjs";
import { User } from "./installs/user.mjs";

const { NPM_10, NPM_11, NPM_12, PNPM_10, PNPM_12, YARN_1, YARN_4, BUN, OWN_NPM } = managers;

/** @param {import("../check-platforms.mjs").Setting} setting */
export function check({ dir, quick, tarballs: published }) {
  const isPinned = managers.canRunPinned();
  const npms = !isPinned ? [OWN_NPM] : quick ? [NPM_12] : [NPM_10, NPM_11, NPM_12];
  const others = !isPinned ? [] : [...(quick ? [] : [PNPM_10]), PNPM_12, YARN_1, YARN_4, BUN];
  let [clone, tarballs] = ["", ""];

  /**
   * Declares a test for each manager. It also fails if the registry is asked for one of our names.
   * @param {managers.Manager[]} some
   * @param {string} title
   * @param {(user: User, tarballs: string) => Promise<string | void>} scenario
   */
  function each(some, title, scenario) {
    for (const manager of some) {
      it(`${manager.name}: ${title}`, async (t) => {
        const user = await User.create(dir, manager);
        user.clone = clone;
        const remark = await scenario(user, tarballs);
        if (remark) t.diagnostic(remark);
        assert.deepEqual(user.registry.refused, [], "It asked the registry for one of our names.");
      });
    }
  }

  describe("installs", { concurrency: availableParallelism() }, () => {
    before(async () => {
      // A fetch blocks this process, and with it the registries of the tests that are running.
      for (const manager of [...npms, ...others]) manager.fetch();
      clone = commitWorkingTree(join(dir, "clone"));
      tarballs = await tarball.pack(await User.create(dir, OWN_NPM));
    });

    each(npms, "the README's lines", git.readme);
    each(npms, "the README's lines, with the install missed", git.readmeWithoutInstall);
    each([...npms, ...others], "the tarball", tarball.allInOne);
    each(quick ? npms : [...npms, ...others], "a layer left out", tarball.layerLeftOut);

    it("a layer as it is published would be seen to ask the registry", async () => {
      const user = await User.create(dir, OWN_NPM);
      const store = published.find(({ manifest }) => manifest.name === "@log/store");
      await expectFailure(user, `npm install "${store?.file}"`, "404");
      assert.ok(user.registry.refused.includes("@log/errors"));
    });

    each(
      others.filter((one) => !quick || one === BUN),
      "from git",
      git.withAnotherManager,
    );
    if (quick) return;

    each(npms, "the global tarball", tarball.globally);
    each(npms.slice(-1), "JetStream", tarball.jetStream);
    for (const { name } of published.map(({ manifest }) => manifest)) {
      if (name.startsWith("@log/")) {
        each(npms.slice(-1), name, (user, from) => tarball.layer(user, from, name));
      }
    }
    if (!isPinned) return;

    each([NPM_10, NPM_11], "from git, as in release 1", git.asInRelease1);
    each([NPM_11, NPM_12], "from git, with --ignore-scripts", git.withoutScripts);
    each(npms, "npm start and npm test in a new clone", git.startAndTest);
  });
}
