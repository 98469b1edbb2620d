// Adds a function to test/support/probe.js, which runs inside Node-RED.
module.exports = (RED) => {
  RED.hooks.remove('*.probe');
  return {
    /** Returns the mean CPU time, in microseconds, for one payload to go from the node `source` to the node `sink`. */
    async costOfEach(payloads) {
      const [source, sink] = ['source', 'sink'].map((id) => RED.nodes.getNode(id));
      const before = process.cpuUsage();
      for (const payload of payloads) {
        await new Promise((resolve) => {
          sink.receive = resolve;
          source.receive({ payload });
        });
      }
      const { user, system } = process.cpuUsage(before);
      return (user + system) / payloads.length;
    },
  };
};
