import { program } from "../../tsup.base.js";

export default {
  ...program,
  entry: {
    main: "src/main.ts",
    worker: "src/worker.ts",
    victim: "src/real/victim.ts",
    member: "src/shared/member.ts",
    mutants: "src/mutants.ts",
  },
};
