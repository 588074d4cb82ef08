// Compiled as ESM and as CommonJS against the packed types. Each expected error shows that a type
// has not decayed to `any` on its way into a tarball.
import * as layer from "@log/log";
import * as whole from "commit-log";
import { SharedLog } from "commit-log/shared";

export async function useTheLayer(): Promise<number> {
  const log = await layer.Log.open("dir", { codec: layer.json<{ n: number }>() });
  // @ts-expect-error A value has the codec's type.
  await log.append("text");
  // @ts-expect-error Options that come from a lower layer keep their types.
  await layer.Log.open("dir", { compression: "rar" });
  return (await log.read(0)).value.n;
}

export async function useTheWhole(): Promise<Buffer> {
  const log: whole.CommitLog = await whole.Log.open("dir", { index: whole.sparseIndex() });
  // @ts-expect-error An offset is a number.
  await log.read("0");
  // @ts-expect-error Options that come from a lower layer keep their types.
  await whole.Log.open("dir", { compression: "rar" });
  return (await log.read(0)).value;
}

export async function share(): Promise<whole.CommitLog<string>> {
  const log = await SharedLog.open("dir", { codec: whole.utf8() });
  // @ts-expect-error A value has the codec's type.
  await log.append(1);
  return log;
}
