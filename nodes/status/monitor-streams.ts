// Runs a geos-status node that has no receiver. It monitors each topic of the messages from geos-decode.
import type { Node } from 'node-red';
import { Timer } from '../../lib/util/clock';
import { CHECK_MS } from '../../lib/monitor';
import { ALARMS } from '../../lib/health/alarms';
import { DEFAULT_NAME } from '../../lib/fixes/fix';
import type { ReportSink } from '../../lib/health/reporter';
import { observationIn } from '../../lib/health/observation';
import { StreamMonitor } from '../../lib/health/stream-monitor';
import { isWorking, type Verdict, verdictOf } from '../../lib/health/verdict';
import { GeosError } from '../../lib/util/errors';
import { LruTable } from '../../lib/util/lru-table';
import { evictionWarning } from '../shared/limited-warning';
import { onInput, type Runtime, topicOf } from '../shared/runtime';
import { conditionOf, type SourceFacts } from '../shared/sources';
import { StatusLine } from '../shared/status-line';
import type { AlarmHandover } from './alarm-handover';
import { limitsOf, type StatusOptions } from './properties';
import { showHealth } from './show-health';

/** Ranks a stream by its worst alarm, or else by its verdict. A lower rank is worse. */
function rank({ health }: StreamMonitor, verdict: Verdict): number {
  const worst = health.alarms.active.at(0);
  return worst ? ALARMS.findIndex(({ code }) => code === worst.code) : ALARMS.length + (isWorking(verdict) ? 1 : 0);
}

function factsOf({ name, health }: StreamMonitor, now: number): SourceFacts {
  const alarms = health.alarms.active.map(({ code }) => code);
  return { name, condition: conditionOf(verdictOf(health.factsAt(now))), alarms };
}

export function monitorStreams(
  runtime: Runtime,
  node: Node,
  options: StatusOptions,
  sink: ReportSink,
  handover: AlarmHandover,
): void {
  const status = new StatusLine(node, runtime);
  const limits = limitsOf(options);
  const warnOfEviction = evictionWarning(runtime, node);
  const monitors = new LruTable(
    (name) => new StreamMonitor(name, limits, options.dataTimeout * 1000, runtime.clock, sink),
    (monitor, name) => {
      monitor.stop();
      warnOfEviction(name);
    },
  );

  handover.takeOver(({ name, source }) =>
    source === null ? { name, source, health: monitors.use(name).health } : null,
  );

  runtime.sources.add(node, {
    entries: () => monitors.all(),
    factsOf: (monitor) => factsOf(monitor, runtime.clock.now()),
  });

  const check = (): void => {
    let worst: { monitor: StreamMonitor; verdict: Verdict; rank: number } | null = null;
    for (const monitor of monitors.all()) {
      monitor.check();
      const verdict = verdictOf(monitor.health.factsAt(runtime.clock.now()));
      const ranked = { monitor, verdict, rank: rank(monitor, verdict) };
      if (!worst || ranked.rank < worst.rank) worst = ranked;
    }
    if (!worst) return status.show('grey', 'waiting', 'ring');
    // Among several healthy streams, no single one's fix stands for the node.
    if (monitors.size > 1 && isWorking(worst.verdict)) status.show('green', 'allWell');
    else showHealth(status, worst.verdict, worst.monitor.health);
  };
  const report = (): void => monitors.all().forEach(({ reporter }) => reporter.send(options.changesOnly));
  const [checkTimer, reportTimer] = [new Timer(runtime.clock), new Timer(runtime.clock)];
  checkTimer.repeat(CHECK_MS, check);
  if (options.interval > 0) reportTimer.repeat(options.interval * 1000, report);
  check();

  onInput(node, (message, send, done) => {
    const topic = topicOf(message);
    const name = topic ?? (options.name || DEFAULT_NAME);
    const observation = observationIn(message.payload);
    if (message.reset) {
      // A reset removes a receiver that is out of service, whose `no-data` alarm would otherwise never end.
      const removed = monitors.remove(name);
      removed?.reporter.endAlarms();
      removed?.stop();
    } else if (observation) {
      monitors.use(name).observe(observation);
    } else if (options.onRequest && monitors.size === 0) {
      return done(runtime.forCatch(new GeosError('GEOS_NOT_CONNECTED', 'noTopicYet')));
    } else {
      // Any other message asks for a report (the whole health) of its topic, or of all if that topic is not known.
      const asked = topic === null ? undefined : monitors.find(topic);
      for (const { reporter } of asked ? [asked] : monitors.all()) {
        const payload = reporter.take();
        send([{ ...runtime.RED.util.cloneMessage(message), topic: payload.name, payload }, null]);
      }
    }
    done();
  });
  node.on('close', () => {
    checkTimer.stop();
    reportTimer.stop();
    for (const monitor of monitors.all()) monitor.stop();
    handover.leave(monitors.all().map(({ name, health }) => ({ name, source: null, health })));
  });
}
