import type { ReportSink } from '../../lib/health/reporter';
import type { Runtime } from '../shared/runtime';
import { watchReceiver } from './of-receiver';
import { watchStreams } from './of-streams';
import { STATUS_PROPERTIES } from './properties';

export function registerStatus(runtime: Runtime): void {
  runtime.register('geos-status', STATUS_PROPERTIES, (node, options) => {
    const sink: ReportSink = {
      report: (report) => node.send([{ topic: report.name, payload: report }, null]),
      alarm: (event, name) => node.send([null, { topic: name, payload: { ...event, text: runtime.say(event.text) } }]),
    };
    const watch = options.receiver === '' ? watchStreams : watchReceiver;
    watch(runtime, node, options, sink);
  });
}
