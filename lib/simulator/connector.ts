import { type Connector, Fault, type Link, type LinkEvents } from '../link/link';
import type { LineSettings } from '../protocol/line-load';
import type { Simulator } from './simulator';

/** Connects to a simulator as a serial cable would. The simulator has power from the first `open` until `release`. */
export class SimulatorConnector implements Connector {
  readonly kind = 'simulator';
  /** This is the same as for a serial port. */
  readonly longestRetryMs = 5000;
  readonly address: string;
  private powered = false;

  constructor(readonly simulator: Simulator) {
    this.address = simulator.model;
  }

  async open({ baudRate }: LineSettings, events: LinkEvents): Promise<Link> {
    const { simulator } = this;
    if (!simulator.isPlugged) throw new Fault('missing');
    const onUnplugged = (): void => events.lost(new Fault('unplugged'));
    const onOutput = (bytes: Buffer): void => events.data(simulator.readAt(baudRate, bytes));
    simulator.on('output', onOutput).on('unplugged', onUnplugged);
    if (!this.powered) simulator.powerOn();
    this.powered = true;
    return {
      async write(bytes) {
        // A receiver cannot read what is sent at another speed.
        if (baudRate === simulator.settings.baudRate) simulator.receive(bytes);
      },
      async setLine(line) {
        baudRate = line.baudRate;
      },
      async close() {
        simulator.off('output', onOutput).off('unplugged', onUnplugged);
      },
    };
  }

  release(): void {
    this.powered = false;
    this.simulator.powerOff();
  }
}
