import { type Flag, namesOf, type Outline, quoted, type Values, type Verb } from "./outline.js";

/** It works both as a file called _logctl in `fpath`, and when it is sourced. */
export function zshScript({ flags, verbs }: Outline): string {
  const summaries = verbs.map(({ name, description }) => quoted(`${name}:${description}`));
  return `#compdef logctl

_logctl() {
  local curcontext=$curcontext state state_descr line
  local -A opt_args
  local -a verbs=(
    ${summaries.join("\n    ")}
  )
  _arguments -C ${flags.flatMap(specsOf).join(" ")} '1: :->verb' '*:: :->rest' && return
  if [[ $state == verb ]]; then
    _describe verb verbs
    return
  fi
  case $words[1] in
${verbs.map(caseOf).join("\n")}
  esac
}

if [[ $funcstack[1] == _logctl ]]; then
  _logctl "$@"
else
  compdef _logctl logctl
fi
`;
}

function caseOf({ name, flags, operands }: Verb): string {
  const specs = [
    ...flags.flatMap(specsOf),
    ...operands.map(({ values, repeats }) =>
      quoted(`${repeats ? "*" : ""}: :${actionFor(values)}`),
    ),
  ];
  return `    ${name}) ${["_arguments -s -S", ...specs].join(" \\\n      ")} ;;`;
}

function specsOf(flag: Flag): string[] {
  const { description, values } = flag;
  const names = namesOf(flag);
  const help = `[${description.replace(/[\\[\]:]/g, "\\$&")}]`;
  return names.map((name) => {
    if (values === undefined) return quoted(`(${names.join(" ")})${name}${help}`);
    const joiner = name.startsWith("--") ? "=" : "+";
    return quoted(`(${names.join(" ")})${name}${joiner}${help}:value:${actionFor(values)}`);
  });
}

function actionFor(values: Values): string {
  if (values === "directory") return "_files -/";
  if (values === "file") return "_files";
  return values.length === 0 ? " " : `(${values.join(" ")})`;
}
