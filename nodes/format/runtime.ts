import { Formatter, type Summary } from '../../lib/formats/formatter';
import { Timer } from '../../lib/util/clock';
import { evictionWarning, limitedWarning, PROBLEM_WARNINGS_PER_MINUTE } from '../shared/limited-warning';
import { PositionInput } from '../shared/position-input';
import { onInput, type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { formatFacts } from './facts';
import { handleInput } from './input';
import { FORMAT_PROPERTIES } from './properties';

const TICK_MS = 1000;

function showSummary(status: StatusLine, summary: Summary): void {
  if (summary === 'waiting') status.show('grey', 'waiting', 'ring');
  else if (summary === 'sending') status.show('green', 'format.sending');
  else status.show('yellow', `format.${summary}`, 'ring');
}

export function registerFormat(runtime: Runtime): void {
  runtime.register('geos-format', FORMAT_PROPERTIES, (node, options) => {
    const positions = new PositionInput(runtime, node, options);
    const status = new StatusLine(node, runtime);
    const warn = limitedWarning(runtime, node, PROBLEM_WARNINGS_PER_MINUTE);
    const formatter = new Formatter(options, runtime.clock, {
      onEvicted: evictionWarning(runtime, node),
      onSharedTopic: (name) => warn({ key: 'sourceProblem.shared-topic', values: { name } }),
      onOtherSource: (name, chosen) => warn({ key: 'log.otherSource', values: { name, chosen } }),
    });
    runtime.sources.add(node, { entries: () => formatter.sources, factsOf: formatFacts });
    let wasBadInput = false;
    const showStatus = (): void =>
      wasBadInput ? status.show('red', 'badInput', 'ring') : showSummary(status, formatter.summary);
    showStatus();

    onInput(node, (message, send, done) => {
      let failure: Error | undefined;
      try {
        const outputs = handleInput(message, positions, formatter, options);
        const { cloneMessage } = runtime.RED.util;
        for (const output of outputs)
          send(Object.assign(outputs.length > 1 ? cloneMessage({ ...message, payload: null }) : message, output));
      } catch (error) {
        failure = runtime.forCatch(error);
      }
      wasBadInput = failure !== undefined;
      // The status of several topics needs a pass over all of them, so only the tick updates it.
      if (formatter.size <= 1) showStatus();
      done(failure);
    });

    const timer = new Timer(runtime.clock);
    timer.repeat(TICK_MS, () => {
      for (const output of formatter.tick()) node.send(output);
      showStatus();
    });
    node.on('close', () => timer.stop());
  });
}
