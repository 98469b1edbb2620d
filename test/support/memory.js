/** Returns the size of the reachable heap and Buffers. It needs `--expose-gc`. */
function liveBytes() {
  // Two collections are needed, because a Buffer is freed by the one after it is found unreachable.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

module.exports = { liveBytes };
