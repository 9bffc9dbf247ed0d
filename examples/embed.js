// Supervises a service from inside a Node program: node examples/embed.js
import { parseUnit, startManager } from 'tend';

const unit = `
[Service]
ExecStart=/bin/sleep infinity
Restart=on-failure
`;
console.log('usable:', parseUnit('sleeper.service', unit).usable);

const manager = await startManager({ units: { 'sleeper.service': unit } });
const restarted = new Promise((resolve) => {
  let starts = 0;
  manager.subscribe(({ unit: name, subState }) => {
    if (name !== 'sleeper.service') return;
    console.log(subState);
    if (subState === 'running' && ++starts === 2) resolve();
  });
});
await manager.run('start', 'sleeper');
await manager.run('kill', '--signal=KILL', 'sleeper');
await restarted;
console.log('status:', await manager.stop());
