import { byId, element, show } from './dom.js';
import { NONE, alarmsOf, count, deliveryOf, percent, plural, seconds } from './format.js';

const figure = (title, value, note, tone = '') => element(
    'div', { class: `card ${tone}` }, element('dt', {}, title), element('dd', {}, value), element('dd', {}, note));

export function showFigures({ devices, traffic, links }) {
    const motes = devices.filter(device => !device.isAccessPoint);
    const inState = (...states) => motes.filter(mote => states.includes(mote.state)).length;
    const others = [
        [inState('Joining', 'Quarantined'), 'joining'], [inState('Silent'), 'silent'],
        [inState('Lost'), 'lost'], [inState('Refused'), 'refused'],
    ].filter(([number]) => number > 0).map(words => words.join(' '));
    const hops = Math.max(0, ...motes.map(mote => mote.hops ?? 0));
    const alarms = devices.flatMap(alarmsOf);
    const errors = alarms.filter(alarm => alarm.severity === 'error').length;
    show(
        byId('figures'),
        figure('Operational motes', `${inState('Operational')} of ${motes.length}`,
            others.join(', ') || (motes.length > 0 ? 'All that were heard' : 'None heard yet')),
        figure('Delivery', percent(deliveryOf(traffic)),
            `${count(traffic.missing)} of ${count(traffic.received + traffic.missing)} missing`),
        figure('Latency, 95 % within', seconds(traffic.p95), `Median ${seconds(traffic.median)}`),
        figure('Deepest mote', hops > 0 ? plural(hops, 'hop') : NONE, plural(links.length, 'link')),
        figure('Alarms', `${alarms.length}`, `${plural(errors, 'error')}, ${plural(alarms.length - errors, 'warning')}`,
            errors > 0 ? 'error' : alarms.length > 0 ? 'warning' : ''));
}
