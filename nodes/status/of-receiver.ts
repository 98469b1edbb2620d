import type { Node } from 'node-red';
import { Monitor } from '../../lib/monitor';
import type { Receiver } from '../../lib/receiver';
import type { ReportSink } from '../../lib/health/reporter';
import { onClose, onInput, type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { limitsOf, type StatusOptions } from './properties';
import { showHealth } from './show-health';

export function watchReceiver(
  runtime: Runtime,
  node: Node,
  options: StatusOptions,
  receiver: Receiver,
  sink: ReportSink,
): void {
  const status = new StatusLine(node, receiver);
  receiver.join(node);
  const monitor = new Monitor(
    receiver,
    limitsOf(options),
    sink,
    (health) => showHealth(runtime, status, health) || status.showLink(),
  );
  receiver.monitors.add(monitor);
  if (options.interval > 0) monitor.keepPolling(options.interval * 1000, options.changesOnly);
  status.showLink();

  onInput(node, (message, send, done) => {
    void monitor.poll().then(() => {
      send([Object.assign(message, { topic: receiver.name, payload: monitor.reporter.take() }), null]);
      done();
    });
  });
  onClose(node, () => {
    receiver.monitors.delete(monitor);
    monitor.stop();
    return receiver.leave(node);
  });
}
