import type { ReportSink } from '../../lib/health/reporter';
import { DeployHandover } from '../shared/deploy-handover';
import type { Runtime } from '../shared/runtime';
import { AlarmHandover, type Monitored } from './alarm-handover';
import { monitorReceiver } from './monitor-receiver';
import { monitorStreams } from './monitor-streams';
import { STATUS_PROPERTIES } from './properties';

export function registerStatus(runtime: Runtime): void {
  const store = new DeployHandover<Monitored[]>(runtime.RED);
  runtime.register('geos-status', STATUS_PROPERTIES, (node, options) => {
    // The first output gets reports (a receiver's whole health), and the second the start and end of each alarm.
    const sink: ReportSink = {
      report(report) {
        if (!options.onRequest) node.send([{ topic: report.name, payload: report }, null]);
      },
      alarm: (event, name) => node.send([null, { topic: name, payload: { ...event, text: runtime.say(event.text) } }]),
    };
    // With no receiver, the node monitors the messages that it gets from geos-decode.
    const watch = options.receiver === '' ? monitorStreams : monitorReceiver;
    watch(runtime, node, options, sink, new AlarmHandover(runtime, node, store, sink));
  });
}
