import type { Node } from 'node-red';
import { GeosError } from '../../lib/errors';
import type { Health } from '../../lib/health/health';
import { Monitor } from '../../lib/monitor';
import type { ReportSink } from '../../lib/health/reporter';
import { onInput, type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { limitsOf, type StatusOptions } from './properties';
import { showHealth } from './show-health';

export function watchReceiver(runtime: Runtime, node: Node, options: StatusOptions, sink: ReportSink): void {
  const status = new StatusLine(node);
  let watching: Monitor | null = null;

  runtime.useReceiver(node, options.receiver, (receiver) => {
    status.receiver = receiver;
    status.showLink();
    if (!receiver) return;
    const show = (health: Health): unknown => showHealth(runtime, status, health) || status.showLink();
    const monitor = (watching = new Monitor(receiver, limitsOf(options), sink, show));
    receiver.monitors.add(monitor);
    if (options.interval > 0) monitor.keepPolling(options.interval * 1000, options.changesOnly);
    return () => {
      watching = null;
      receiver.monitors.delete(monitor);
      monitor.stop();
    };
  });

  onInput(node, (message, send, done) => {
    const monitor = watching;
    if (!monitor) return done(runtime.forCatch(new GeosError('GEOS_NOT_CONNECTED', 'noReceiver')));
    void monitor.poll().then(() => {
      const payload = monitor.reporter.take();
      send([Object.assign(message, { topic: payload.name, payload }), null]);
      done();
    });
  });
}
