import { archive, prune, unarchive } from "./archive.ts";
import { check } from "./check.ts";
import type { Command } from "./command.ts";
import { conflicts, resolve } from "./conflicts.ts";
import { convert } from "./convert.ts";
import { diff, merge } from "./diff.ts";
import { exportFile } from "./export.ts";
import { importFile } from "./import.ts";
import { info } from "./info.ts";
import { links } from "./links.ts";
import { push } from "./push.ts";
import { revoke } from "./revoke.ts";
import { rooms } from "./rooms.ts";
import { token } from "./token.ts";
import { deleteRoom, purge, trash, undelete } from "./trash.ts";
import { watch } from "./watch.ts";

/** Every command, in the order that `--help` lists them. */
export const COMMANDS: readonly Command[] = [
  convert,
  check,
  diff,
  merge,
  importFile,
  exportFile,
  push,
  info,
  rooms,
  watch,
  conflicts,
  resolve,
  token,
  links,
  revoke,
  archive,
  unarchive,
  prune,
  deleteRoom,
  trash,
  undelete,
  purge,
];
