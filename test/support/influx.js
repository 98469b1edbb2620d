const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { needs } = require('./needs');
const { scratchFolder } = require('./scratch');
const { freePort } = require('./serial-server');
const { Waitable } = require('./wait');

const influxd = needs(['influxd'], 'apt install influxdb');

/** Starts InfluxDB 1 on loopback, with an empty database. `query` returns rows as objects. */
async function startInflux(t) {
  const [folder, port] = [scratchFolder(), await freePort()];
  const env = {
    // Debian's build has the first of these settings, and the maker's the second.
    INFLUXDB_REPORTING_ENABLED: 'false',
    INFLUXDB_REPORTING_DISABLED: 'true',
    INFLUXDB_MONITOR_STORE_ENABLED: 'false',
    INFLUXDB_BIND_ADDRESS: '127.0.0.1:0',
    INFLUXDB_HTTP_BIND_ADDRESS: `127.0.0.1:${port}`,
    INFLUXDB_META_DIR: join(folder, 'meta'),
    INFLUXDB_DATA_DIR: join(folder, 'data'),
    INFLUXDB_DATA_WAL_DIR: join(folder, 'wal'),
  };
  const server = Object.assign(new Waitable(), { log: '' });
  const child = spawn(influxd.path, ['-config', '/dev/null'], { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  child.stderr.on('data', (text) => {
    server.log += text;
    server.changed();
  });
  t.after(() => {
    child.kill('SIGKILL');
    return exited;
  });
  await server.until(() => server.log.includes('Listening for signals'));

  const query = async (q) => {
    const response = await fetch(`http://127.0.0.1:${port}/query?${new URLSearchParams({ db: 'geos', q })}`, {
      method: 'POST',
    });
    const { columns, values = [] } = (await response.json()).results[0].series?.[0] ?? {};
    return values.map((row) => Object.fromEntries(columns.map((column, at) => [column, row[at]])));
  };
  await query('CREATE DATABASE geos');
  return { query, writeUrl: `http://127.0.0.1:${port}/write?db=geos` };
}

module.exports = { influxd, startInflux };
