/** After a scheme, or in `--flag=user:password@host`. Greedy, since a password may hold an "@". */
const CREDENTIALS = /(?<=:\/\/)\S*@|(?<=--[\w-]+=)[^\s:]+:(?!\/\/)\S*@/g;

/** For messages that may quote a command line. */
export function withoutSecrets(message: string): string {
  return message.replace(CREDENTIALS, "***@");
}
