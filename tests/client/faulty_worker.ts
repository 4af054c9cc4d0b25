/** The server's mesh worker, with a fault in its replay. */
import "../../server/workers/worker.ts";
import { faultyMove } from "../core/document/faults.ts";

faultyMove();
