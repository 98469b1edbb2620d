// A call for the probe, which runs inside Node-RED.
module.exports = (RED) => {
  RED.hooks.remove('*.probe');
  return {
    /** Microseconds of CPU from the node `source` to the node `sink`, one payload at a time. */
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
