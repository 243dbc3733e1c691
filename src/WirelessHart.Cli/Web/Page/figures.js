import { problemsOf } from './alarms.js';
import { byId, element, show } from './dom.js';
import { NONE, count, deliveryOf, percent, plural, seconds } from './format.js';

const GOOD_DELIVERY = 0.99;

const figure = (title, value, note, tone = '') => element(
    'div', { class: `card ${tone}` }, element('dt', {}, title), element('dd', {}, value), element('dd', {}, note));

export function showFigures(view) {
    const { devices, traffic, links, delivery } = view;
    const motes = devices.filter(device => !device.isAccessPoint);
    const inState = (...states) => motes.filter(mote => states.includes(mote.state)).length;
    const others = [
        [inState('Joining', 'Quarantined'), 'joining'], [inState('Silent'), 'silent'],
        [inState('Lost'), 'lost'], [inState('Refused'), 'refused'], [inState('Missing'), 'never heard'],
    ].filter(([number]) => number > 0).map(words => words.join(' '));
    const hops = Math.max(0, ...motes.map(mote => mote.hops ?? 0));
    const alarms = problemsOf(view);
    const errors = alarms.filter(alarm => alarm.severity === 'error').length;
    show(
        byId('figures'),
        figure('Operational motes', `${inState('Operational')} of ${motes.length}`,
            others.join(', ') || (motes.length > 0 ? 'All that are known' : 'None heard yet'),
            inState('Lost', 'Refused', 'Missing') > 0 ? 'error' : ''),
        figure('Delivery', percent(deliveryOf(view)),
            `${count(delivery.received)} of ${count(delivery.expected)}`,
            (deliveryOf(view) ?? 1) < GOOD_DELIVERY ? 'warning' : ''),
        figure('Latency, 95 % within', seconds(traffic.p95), `Median ${seconds(traffic.median)}`),
        figure('Deepest mote', hops > 0 ? plural(hops, 'hop') : NONE, plural(links.length, 'link')),
        figure('Alarms and findings', `${alarms.length}`,
            `${plural(errors, 'error')}, ${plural(alarms.length - errors, 'warning')}`,
            errors > 0 ? 'error' : alarms.length > 0 ? 'warning' : ''));
}
