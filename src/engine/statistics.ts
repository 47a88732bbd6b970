// What `--stats` prints. It describes the host's work, so it is no part of a snapshot.

export const enum Count {
  Blocks,
  Regions,
  Modules,
  CompiledBytes,
  Alone,
  Misses,
  Helpers,
  DeviceAccesses,
  Trials,
  Skips,
  KeptGlobals,
  KnownWalks,
  SkippedTags,
  NotedStores,
  CancelledStores,
  Length,
}

export const enum Activity {
  /** Compiled code, the interpreter and the run loop. */
  Running,
  Translating,
  Compiling,
  Misses,
  Helpers,
  Alone,
  Trials,
  Length,
}

export class Statistics {
  readonly counts = new Float64Array(Count.Length);
  /** In milliseconds. */
  readonly times = new Float64Array(Activity.Length);
  private activity: Activity | undefined = undefined;
  private since = 0;

  constructor(readonly isTiming: boolean) {}

  /** Charges the time from now on to an activity, or to none. Returns the one before. */
  turnTo(activity: Activity | undefined): Activity | undefined {
    if (!this.isTiming) return undefined;
    const { activity: former } = this;
    const now = performance.now();
    if (former !== undefined) this.times[former] += now - this.since;
    this.activity = activity;
    this.since = now;
    return former;
  }

  /** The same function, with its time charged to an activity. */
  timed<Work extends (...parameters: never[]) => unknown>(activity: Activity, work: Work): Work {
    if (!this.isTiming) return work;
    return ((...parameters) => {
      const former = this.turnTo(activity);
      try {
        return work(...parameters);
      } finally {
        this.turnTo(former);
      }
    }) as Work;
  }
}
