/** A word that the shell takes literally. */
function quote(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

export interface JobScript {
  /** The folder in which the user typed the command. */
  readonly directory: string;
  /** The program and its arguments, without --shard and --jobs. */
  readonly command: readonly string[];
  readonly shards: number;
  /** A task's log is this, then its number, then ".log". */
  readonly logPrefix: string;
}

/**
 * The script of one array task. It opens its log itself, wherever Slurm's own output goes, and adds
 * to it, since a requeued task runs again.
 */
export function jobScript({ directory, command, shards, logPrefix }: JobScript): string {
  return [
    "#!/bin/sh",
    `exec >>${quote(logPrefix)}"$SLURM_ARRAY_TASK_ID".log 2>&1`,
    `export INIT_CWD=${quote(directory)}`,
    'cd "$INIT_CWD" || exit',
    `exec ${
      command.map(quote).join(" ")
    } --shard "$SLURM_ARRAY_TASK_ID/${shards}" --jobs "\${SLURM_CPUS_PER_TASK:-1}"`,
    "",
  ].join("\n");
}
