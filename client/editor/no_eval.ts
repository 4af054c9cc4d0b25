/** zod tries `new Function` when a schema is made, which the page's CSP reports. Import this before the core. */
import { config } from "zod";

config({ jitless: true });
