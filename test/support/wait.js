const { EventEmitter } = require('node:events');

/** Lets a test wait for a condition on an object. Code that changes the object calls `changed`. */
class Waitable extends EventEmitter {
  changed() {
    this.emit('change');
  }

  /** Resolves with the first truthy value of `condition`. The time limit only turns a hang into a failure. */
  until(condition, ms = 30_000) {
    const failure = new Error(`Timed out waiting for ${condition}`);
    return new Promise((resolve, reject) => {
      const finish = (settle, value) => {
        clearTimeout(timer);
        this.off('change', check);
        settle(value);
      };
      const check = () => {
        try {
          const value = condition();
          if (value) finish(resolve, value);
        } catch (error) {
          finish(reject, error);
        }
      };
      const timer = setTimeout(() => finish(reject, failure), ms);
      this.on('change', check);
      check();
    });
  }
}

module.exports = { Waitable };
