import { type Flag, namesOf, type Outline, quoted, type Values, type Verb } from "./outline.js";

/** It needs no bash-completion package, and keeps to what the bash 3.2 of macOS has. */
export function bashScript({ flags, verbs }: Outline): string {
  const names = verbs.map(({ name }) => name);
  const top = { name: "", description: "", flags, operands: [{ values: names, repeats: true }] };
  return `# bash completion for logctl

# Sets the flags and operands of the verb $1, and what the flag $2 takes, if anything.
_logctl_describe() {
  takes=
  case $1 in
${[top, ...verbs].map(describe).join("\n")}
    *) flags= operands=() more=words: ;;
  esac
}

_logctl() {
  local verb= flags takes operands more values= count=0 are_flags_over= at word
  for ((at = 1; at < COMP_CWORD; at++)); do
    word=\${COMP_WORDS[at]}
    # Bash makes words of the = and : in --since=12:30 or nats://host:4222.
    if [[ $word == [=:] ]]; then
      values=\${values:-words:}
    elif [[ -n $values ]]; then
      values=
    elif [[ $word == -- ]]; then
      are_flags_over=1
    elif [[ $word == -?* && -z $are_flags_over ]]; then
      _logctl_describe "$verb" "$word"
      values=$takes
    elif [[ -z $verb ]]; then
      verb=$word
    else
      count=$((count + 1))
    fi
  done

  local current=$2
  _logctl_describe "$verb"
  if [[ -z $values && $current == -* && -z $are_flags_over ]]; then
    values=words:$flags
  elif [[ -z $values ]]; then
    values=\${operands[count]:-$more}
  fi

  COMPREPLY=()
  while IFS= read -r word; do COMPREPLY+=("$word"); done < <(
    case $values in
      directory) compgen -d -- "$current" ;;
      file) compgen -f -- "$current" ;;
      *) compgen -W "\${values#words:}" -- "$current" ;;
    esac
  )
  [[ $values != words:* ]] || compopt +o filenames 2>/dev/null
  return 0
}

complete -o filenames -F _logctl logctl
`;
}

function describe({ name, flags, operands }: Verb): string {
  const last = operands.at(-1);
  return [
    `    ${quoted(name)})`,
    `      flags=${quoted(flags.flatMap(namesOf).join(" "))}`,
    `      operands=(${operands.map(({ values }) => wordFor(values)).join(" ")})`,
    `      more=${wordFor(last?.repeats ? last.values : [])}`,
    `      case \${2-} in`,
    ...flags.flatMap(takes),
    "      esac ;;",
  ].join("\n");
}

function takes(flag: Flag): string[] {
  if (flag.values === undefined) return [];
  return [`        ${namesOf(flag).join("|")}) takes=${wordFor(flag.values)} ;;`];
}

function wordFor(values: Values): string {
  return typeof values === "string" ? values : quoted(`words:${values.join(" ")}`);
}
