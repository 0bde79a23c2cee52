import { hostname } from "node:os";
import { finished, Folder, succeeded, until } from "./cli.ts";

/** A one-node Slurm in a network namespace of its own. It needs root. */
export async function startSlurm() {
  // Slurm's configuration cannot hold a space in a path, which the scratch folders have on purpose.
  const home = Deno.makeTempDirSync({ prefix: "slurm-" });
  const folder = new Folder();
  const node = hostname().split(".")[0];
  Deno.chmodSync(home, 0o755);
  Deno.writeFileSync(`${home}/munge.key`, crypto.getRandomValues(new Uint8Array(128)), {
    mode: 0o600,
  });
  Deno.writeTextFileSync(
    `${home}/slurm.conf`,
    `ClusterName=test
SlurmctldHost=${node}(127.0.0.1)
SlurmUser=root
AuthInfo=socket=${home}/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
MaxArraySize=10
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
StateSaveLocation=${home}/state
SlurmdSpoolDir=${home}/spool
SlurmctldPidFile=${home}/slurmctld.pid
SlurmdPidFile=${home}/slurmd.pid
SlurmdParameters=config_overrides
NodeName=${node} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES State=UP
`,
  );
  const env = { SLURM_CONF: `${home}/slurm.conf`, PATH: `${Deno.env.get("PATH")}:/usr/sbin:/sbin` };
  const quiet = { env, stdout: "null", stderr: "null" };
  // Slurm's name lookups find nothing unless there is some address besides 127.0.0.1.
  const network =
    "ip link set lo up && ip address add 192.0.2.1/32 dev lo && touch ready && exec sleep 900";
  const holder = folder.start("unshare", ["--net", "sh", "-c", network], quiet);
  const daemons = [holder];
  const inside = (args) => [`--net=/proc/${holder.pid}/ns/net`, ...args];
  const cluster = {
    start: (where, ...args) => where.start("nsenter", inside(args), { env }),
    startWith: (more, where, ...args) =>
      where.start("nsenter", inside(args), { env: { ...env, ...more } }),
    call: async (...args) => succeeded(await finished(cluster.start(folder, ...args))).stdout,
    async [Symbol.asyncDispose]() {
      await finished(cluster.start(folder, "scancel", "--user=root"));
      for (const daemon of daemons.reverse()) {
        try {
          daemon.kill();
        } catch {
          // It has ended already.
        }
        await daemon.status;
      }
      Deno.removeSync(home, { recursive: true });
      folder[Symbol.dispose]();
    },
  };
  try {
    await until(() => folder.list(".").includes("ready"));
    const files = ["key", "seed", "pid", "log"].map((kind) =>
      `--${kind}-file=${home}/munge.${kind}`
    );
    daemons.push(
      folder.start(
        "nsenter",
        inside(["munged", "--foreground", `--socket=${home}/munge.socket`, ...files]),
        quiet,
      ),
    );
    await until(() => [...Deno.readDirSync(home)].some(({ name }) => name === "munge.socket"));
    for (const daemon of ["slurmctld", "slurmd"]) {
      daemons.push(folder.start("nsenter", inside([daemon, "-D"]), quiet));
    }
    await until(async () =>
      (await finished(cluster.start(folder, "sinfo", "--noheader", "--format=%T"))).stdout
        .trim() === "idle"
    );
  } catch (error) {
    await cluster[Symbol.asyncDispose]();
    throw error;
  }
  return cluster;
}
