import { testConvergence } from "./convergence.ts";

testConvergence({ seed: 20, numRuns: 25 });
