/** This many messages may be sent at once, which bounds the memory that they take on their way. */
const BURST = 5000;

/** Sends one message with each step. */
type Sender = Iterator<void>;

/**
 * Spreads long series of messages over turns of the event loop. 1,000 new topics and 1,000 zones give a million
 * `outside` events, which would not fit into a Raspberry Pi's memory at once. This is a token bucket that gains one
 * token each turn, because Node-RED's switch node takes one message each turn and queues the rest without a limit.
 * Each topic's messages stay in order.
 */
export class OutputQueue {
  private readonly waiting = new Map<string, Sender[]>();
  private tokens = BURST;
  private nextTurn: NodeJS.Immediate | null = null;

  /** Sends a message now, unless its own topic has some waiting. So an alarm never waits for other topics. */
  sendOne(topic: string, send: () => void): void {
    const queue = this.waiting.get(topic);
    if (queue) queue.push(sendEach([null], send));
    else send();
  }

  sendMany<Item>(topic: string, items: Iterable<Item>, send: (item: Item) => void): void {
    const sender = sendEach(items, send);
    const queue = this.waiting.get(topic);
    if (queue) queue.push(sender);
    else if (!this.run(sender)) this.waiting.set(topic, [sender]);
  }

  /** Drops what is waiting, because the nodes that would get it are closing too. */
  stop(): void {
    if (this.nextTurn) clearImmediate(this.nextTurn);
    this.nextTurn = null;
    this.waiting.clear();
  }

  /** Returns whether the sender has finished before the tokens ran out. */
  private run(sender: Sender): boolean {
    this.scheduleTurn();
    for (; this.tokens > 0; this.tokens--) if (sender.next().done) return true;
    return false;
  }

  private scheduleTurn(): void {
    this.nextTurn ??= setImmediate(() => this.runTurn());
  }

  private runTurn(): void {
    this.nextTurn = null;
    this.tokens = Math.min(this.tokens + 1, BURST);
    if (this.tokens < BURST) this.scheduleTurn();
    for (const [topic, queue] of this.waiting) {
      while (queue.length > 0 && this.run(queue[0])) queue.shift();
      if (queue.length > 0) return;
      this.waiting.delete(topic);
    }
  }
}

function* sendEach<Item>(items: Iterable<Item>, send: (item: Item) => void): Sender {
  for (const item of items) yield send(item);
}
