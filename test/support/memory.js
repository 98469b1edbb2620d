/** Returns the size of the reachable heap and Buffers. It needs `--expose-gc`. */
function liveBytes() {
  // Two collections are needed, because the first only finds a Buffer unreachable and the second frees it.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

module.exports = { liveBytes };
