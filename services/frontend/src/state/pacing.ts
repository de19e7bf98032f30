export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Runs `task` when asked, one run at a time and `gapMs` apart. Any number of asks during a run make one more run. */
export function coalesced(task: () => Promise<void>, gapMs: number): () => void {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await Promise.all([task(), sleep(gapMs)]);
      }
    } finally {
      running = false;
    }
  };
}
