import { type Flag, namesOf, type Outline, type Values, type Verb } from "./outline.js";

export function fishScript({ flags, verbs }: Outline): string {
  const atStart = `complete -c logctl -n ${quoted("__logctl_at ''")}`;
  const lines = [
    ...flags.map((flag) => `${atStart} ${specOf(flag)}`),
    ...verbs.map(({ name, description }) => `${atStart} -a ${name} -d ${quoted(description)}`),
    ...verbs.flatMap(linesOf),
  ];
  return `# fish completion for logctl

# Whether the verb is the one given, and has from least to most operands so far. The rest of the
# arguments are its flags that take a value.
function __logctl_at --argument-names verb least most
    set -l words (commandline -opc)
    test "$words[2]" = "$verb"; or return 1
    test -n "$least"; or return 0
    set -e words[1..2]
    set -l count 0
    while set -q words[1]
        if contains -- $words[1] $argv[4..-1]
            set -e words[1]
        else if not string match -qr -- '^-.' $words[1]
            set count (math $count + 1)
        end
        set -e words[1]
    end
    test $count -ge $least -a $count -le $most
end

complete -c logctl -e
complete -c logctl -f
${lines.join("\n")}
`;
}

function linesOf({ name, flags, operands }: Verb): string[] {
  const when = (...args: (string | number)[]) =>
    `complete -c logctl -n ${quoted(["__logctl_at", name, ...args].join(" "))}`;
  const valued = flags.filter(({ values }) => values !== undefined).flatMap(namesOf);
  return [
    ...flags.map((flag) => `${when()} ${specOf(flag)}`),
    ...operands.map(
      ({ values, repeats }, at) =>
        `${when(at, repeats ? 2 ** 31 - 1 : at, ...valued)} ${offerFor(values)}`,
    ),
  ];
}

function specOf({ short, long, description, values }: Flag): string {
  const parts = [
    short && `-s ${short.slice(1)}`,
    long && `-l ${long.slice(2)}`,
    values && `-r ${offerFor(values)}`,
    `-d ${quoted(description)}`,
  ];
  return parts.filter(Boolean).join(" ");
}

function offerFor(values: Values): string {
  if (values === "file") return "-F";
  const words = values === "directory" ? "(__fish_complete_directories)" : values.join(" ");
  return words === "" ? "-f" : `-f -a ${quoted(words)}`;
}

function quoted(text: string): string {
  return `'${text.replace(/[\\']/g, "\\$&")}'`;
}
