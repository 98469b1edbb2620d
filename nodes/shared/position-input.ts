import type { Node } from 'node-red';
import { PositionReader, type ReaderOptions, type ReadResult } from '../../lib/positions/reader/reader';
import type { Message, Runtime } from './runtime';

/** Reads positions from the configured property of a node's messages. */
export class PositionInput {
  private readonly reader: PositionReader;

  constructor(
    private readonly runtime: Runtime,
    node: Node,
    private readonly options: ReaderOptions,
  ) {
    this.reader = new PositionReader(options, (text) => node.warn(runtime.say(text)));
  }

  hasPosition(message: Message): boolean {
    return this.reader.hasPosition(this.valueIn(message), message);
  }

  /** Throws `GEOS_BAD_PAYLOAD` if the message is no position report. */
  read(message: Message): ReadResult {
    return this.reader.read(this.valueIn(message), message, this.runtime.clock.date());
  }

  valueIn(message: Message): unknown {
    const { property } = this.options;
    if (property === 'payload') return message.payload;
    try {
      return this.runtime.RED.util.getMessageProperty(message, property);
    } catch {
      // Node-RED throws if a parent of the property is missing. The reader then names the property in its error.
      return undefined;
    }
  }
}
