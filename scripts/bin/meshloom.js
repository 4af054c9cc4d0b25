#!/usr/bin/env node
import { runDeno } from "./run_deno.js";

runDeno("client/cli/main.js");
