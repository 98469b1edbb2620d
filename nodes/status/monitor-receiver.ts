// Runs a geos-status node that monitors a geos-receiver.
import type { Node } from 'node-red';
import type { Commander } from '../../lib/control/commander';
import { GeosError } from '../../lib/util/errors';
import { verdictOf } from '../../lib/health/verdict';
import { Monitor } from '../../lib/monitor';
import type { ReportSink } from '../../lib/health/reporter';
import { onInput, type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import type { AlarmHandover } from './alarm-handover';
import { limitsOf, type StatusOptions } from './properties';
import { showHealth } from './show-health';

export function monitorReceiver(
  runtime: Runtime,
  node: Node,
  options: StatusOptions,
  sink: ReportSink,
  handover: AlarmHandover,
): void {
  const status = new StatusLine(node, runtime);
  let attached: { monitor: Monitor; commander: Commander } | null = null;

  let isStarting = true;
  runtime.useReceiver(node, options.receiver, (receiver) => {
    status.receiver = receiver;
    status.showLink();
    // A receiver that goes missing later is only being replaced, as for a node in a subflow.
    if (!receiver && isStarting) handover.takeOver(() => null);
    if (!receiver) return;
    const show = (): void => {
      const { health } = monitor;
      showHealth(status, verdictOf({ ...health.factsAt(runtime.clock.now()), ...receiver.linkFacts }), health);
    };
    const monitor = new Monitor(receiver, limitsOf(options), sink, show);
    const { name, commander, connector, device } = receiver;
    const monitored = {
      name,
      source: `${connector.kind} ${connector.address} ${device.model}`,
      health: monitor.health,
    };
    handover.takeOver((earlier) => (earlier.name === name && earlier.source !== null ? monitored : null));
    attached = { monitor, commander };
    monitor.reporter.expectsReplies = () => commander.isPolling;
    receiver.monitors.add(monitor);
    // A report is a message with the receiver's whole health. With no interval, it is sent only on a change or an
    // input.
    const report = (): void => monitor.reporter.send(options.changesOnly);
    const stopAsking =
      options.interval > 0 ? receiver.startPolling(options.interval * 1000, report) : receiver.allowQueries();
    return () => {
      attached = null;
      stopAsking();
      receiver.monitors.delete(monitor);
      monitor.stop();
      handover.leave([monitored]);
    };
  });
  isStarting = false;

  onInput(node, (message, send, done) => {
    if (!attached) return done(runtime.forCatch(new GeosError('GEOS_NOT_CONNECTED', 'noReceiver')));
    const { monitor, commander } = attached;
    // The receiver is queried first, so that the answer is up to date.
    void commander.poll().then(() => {
      const payload = monitor.reporter.take();
      send([Object.assign(message, { topic: payload.name, payload }), null]);
      done();
    });
  });
}
