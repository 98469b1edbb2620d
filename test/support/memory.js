/** The heap and Buffers that are still reachable. Needs `--expose-gc`. */
function liveBytes() {
  // Buffers are freed by the collection after the one that finds them dead.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

module.exports = { liveBytes };
