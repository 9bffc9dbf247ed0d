import assert from 'node:assert/strict';
import { hostname, userInfo } from 'node:os';
import { test } from 'node:test';
import { findLayout } from '../../../src/system/layout.ts';
import { expandSpecifiers } from '../../../src/units/syntax/specifiers.ts';

const expand = (text, name = 'a.service', layout = findLayout({}, { system: true })) =>
  expandSpecifiers(text, { name, path: '/opt/units/a.service', layout });

test("the parts of a unit's name, escaped and not", () => {
  const name = String.raw`web-front@srv-a\x2db.service`;
  assert.equal(expand('%n', name), name);
  assert.equal(expand('%N %p %P %j', name), String.raw`web-front@srv-a\x2db web-front web/front front`);
  assert.equal(expand('%i %I %f', name), String.raw`srv-a\x2db srv/a-b /srv/a-b`);
  assert.equal(expand('[%i] %f %y %Y'), '[] /a /opt/units/a.service /opt/units');
});

test("directories are the system's or the user's", () => {
  assert.equal(expand('%t %S %C %L %E'), '/run /var/lib /var/cache /var/log /etc');
  const layout = findLayout({ HOME: '/home/u', XDG_RUNTIME_DIR: '/run/user/7' }, { user: true });
  assert.equal(expand('%t %h %E', 'a.service', layout), '/run/user/7 /home/u /home/u/.config');
});

test('the host and the user', () => {
  assert.equal(expand('%H %u %U'), `${hostname()} ${userInfo().username} ${userInfo().uid}`);
});

test('percent signs', () => {
  assert.equal(expand('%%n 5% %'), '%n 5% %');
  assert.throws(() => expand('date +%F'), /%F is not a specifier: write %%/);
});
