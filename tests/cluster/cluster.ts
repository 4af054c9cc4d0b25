/** Server processes on a throw-away PostgreSQL and Redis. */
import { connect, type ConnectOptions } from "../../client/mod.ts";
import { mintToken } from "../../server/mod.ts";
import { Caller } from "../server/caller.ts";
import { MAIN } from "../server/process.ts";
import { SECRET } from "../server/running.ts";
import { Postgres, Redis } from "./databases.ts";
import { tether, type Tethered } from "./tether.ts";

/** One server process. */
export class Node extends Caller {
  constructor(readonly name: string, readonly process: Tethered, url: string, token: string) {
    super(url, token);
  }

  /** The lines of its log. */
  get log(): Record<string, string>[] {
    return this.process.output().match(/^\{.*\}$/gm)?.map((line) => JSON.parse(line)) ?? [];
  }

  async readiness() {
    const response = await this.request("GET /readyz");
    const { status, error } = await response.json();
    return `${response.status} ${status ?? error.code}`;
  }
}

export interface NodeOptions {
  postgres?: string;
  /** Null for a single server. */
  redis?: string | null;
  /** For `deno run`. */
  denoFlags?: string[];
}

export class Cluster extends AsyncDisposableStack {
  postgres!: Postgres;
  redis!: Redis;
  /** The URL of the site's database. */
  database!: string;
  /** The owner's. */
  token!: string;
  /** Every node that was ever started. */
  readonly started: Node[] = [];
  #flags: string[] = [];
  #names = 0;

  /** Starts the databases. Every node will have the flags. */
  static async open(flags = "") {
    const cluster = new Cluster();
    try {
      cluster.#flags = flags.match(/\S+/g) ?? [];
      cluster.token = await mintToken(SECRET, { name: "Owner", room: "*", role: "owner" });
      cluster.postgres = cluster.use(await new Postgres().ready());
      cluster.redis = cluster.use(await new Redis().ready());
      cluster.database = await cluster.postgres.newDatabase();
      return cluster;
    } catch (error) {
      await cluster.disposeAsync();
      throw error;
    }
  }

  /** Its name is also its `application_name` in PostgreSQL. */
  async startNode({ postgres = this.database, redis = this.redis.url, denoFlags = [] }: NodeOptions = {}) {
    const name = `node${++this.#names}`;
    const process = this.use(tether([
      ...MAIN.toSpliced(-1, 0, ...denoFlags),
      ...["--port", "0", "--auth", "--secret", SECRET, "--postgres", `${postgres}?application_name=${name}`],
      ...redis ? ["--redis", redis] : [],
      ...this.#flags,
    ]));
    const [, url] = await process.printed(/Meshloom is at (\S+)\n/);
    const node = this.use(new Node(name, process, url, this.token));
    this.started.push(node);
    return node;
  }

  startNodes(count: number, options?: NodeOptions) {
    return Promise.all(Array.from({ length: count }, () => this.startNode(options)));
  }

  async join(url: string, room: string, options: ConnectOptions = {}) {
    return this.adopt(await connect(url, room, { token: this.token, ...options }), (room) => room.close());
  }
}
