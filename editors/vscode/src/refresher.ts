/**
 * Returns a function that asks for `refresh` to run. Runs never overlap, and all that is asked for during one run is
 * served by the next, so a slow server is not buried under keystrokes and an old answer never replaces a newer one.
 */
export function refresher(refresh: () => Promise<void>, onError: (error: unknown) => void): () => void {
  let running = Promise.resolve();
  let isQueued = false;
  return () => {
    if (isQueued) return;
    isQueued = true;
    running = running
      .then(() => {
        isQueued = false;
        return refresh();
      })
      .catch(onError);
  };
}
