/** Takes a running server's backups, off its main thread and beside its storage's own. */
import { answerCalls } from "../../workers/thread.ts";
import { backUp } from "./backup.ts";

export type BackupJobs = { backUp: typeof backUp };

answerCalls({ backUp } satisfies BackupJobs);
