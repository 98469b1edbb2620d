const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { connectAsync } = require('mqtt');
const { needs } = require('./needs');
const { scratchFolder } = require('./scratch');
const { freePort } = require('./serial-server');
const { Waitable } = require('./wait');

const mosquitto = needs(['mosquitto'], 'apt install mosquitto');

/** Starts Mosquitto on loopback, with a client for the test. */
async function startBroker(t, port) {
  const broker = Object.assign(new Waitable(), { port: port ?? (await freePort()), log: '', received: [] });
  const config = join(scratchFolder(), 'mosquitto.conf');
  const settings = [`listener ${broker.port} 127.0.0.1`, 'allow_anonymous true', 'max_queued_messages 0'];
  writeFileSync(config, [...settings, 'log_type information', 'log_type subscribe', ''].join('\n'));
  const child = spawn(mosquitto.path, ['-c', config]);
  child.stderr.on('data', (text) => {
    broker.log += text;
    broker.changed();
  });
  t.after(async () => {
    await broker.client?.endAsync(true);
    child.kill();
    await once(child, 'exit');
  });
  await broker.until(() => broker.log.includes(' running'));
  broker.client = await connectAsync({ host: '127.0.0.1', port: broker.port });
  broker.client.on('message', (topic, payload, { retain }) => {
    broker.received.push({ topic, text: String(payload), retain });
    broker.changed();
  });
  return broker;
}

module.exports = { mosquitto, startBroker };
