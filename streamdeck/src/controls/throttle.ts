/** The first call runs `work` at once. Those in the next `ms` become one run at the end of that time. */
export function throttled(ms: number, work: () => void): () => void {
  let resting = false;
  let wanted = false;
  return function call() {
    wanted = resting;
    if (resting) return;
    resting = true;
    setTimeout(() => {
      resting = false;
      if (wanted) call();
    }, ms).unref();
    work();
  };
}
