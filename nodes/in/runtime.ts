import type { Sentence } from '../../lib/protocol/sentences';
import { copyFix, type Fix } from '../../lib/fixes/fix';
import { FixFilter } from '../../lib/fixes/fix-filter';
import { typeFilter } from '../shared/output-properties';
import { type Runtime } from '../shared/runtime';
import { StatusLine } from '../shared/status-line';
import { IN_PROPERTIES } from './properties';

export function registerIn(runtime: Runtime): void {
  runtime.register('geos-in', IN_PROPERTIES, (node, options) => {
    const status = new StatusLine(node);
    runtime.useReceiver(node, options.receiver, (receiver) => {
      status.receiver = receiver;
      status.showLink();
      if (!receiver) return;
      const { connection, name: topic } = receiver;
      const filter = new FixFilter(options);
      const isWanted = typeFilter(options);

      const onState = (): void => status.showLink();
      const onFix = (fix: Fix): void => {
        if (options.output === 'fix' && filter.passes(fix))
          node.send({ topic, payload: copyFix(fix, options.satellites) });
        if (connection.state === 'connected') status.showQuality(fix.quality);
      };
      const onSentence = (sentence: Sentence): void => {
        if (options.output === 'fix' || !isWanted(sentence)) return;
        node.send({ topic, payload: options.output === 'raw' ? `${sentence.raw}\r\n` : structuredClone(sentence) });
      };

      connection.on('state', onState).on('fix', onFix).on('sentence', onSentence);
      return () => connection.off('state', onState).off('fix', onFix).off('sentence', onSentence);
    });
  });
}
