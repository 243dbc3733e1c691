import { byId, element, nameButton, show } from './dom.js';
import { alarmsOf, clock, isDesignRule } from './format.js';

const MOST_NAMES = 24;

/** What is wrong now, the gravest first, with the devices that share a cause under one heading. */
export function problemsOf(view) {
    const groups = new Map();
    for (const device of view.devices) {
        for (const alarm of alarmsOf(device)) {
            const key = `${alarm.title}\n${alarm.advice}`;
            groups.set(key, groups.get(key) ?? { ...alarm, addresses: [] });
            groups.get(key).addresses.push(device.address);
        }
    }
    const findings = view.findings.filter(isDesignRule).map(({ severity, title, text, devices }) =>
        ({ severity, title, advice: text, addresses: devices.map(name => view.byName.get(name).address) }));
    return [...groups.values(), ...findings]
        .sort((first, second) => (second.severity === 'error') - (first.severity === 'error'));
}

export function showAlarms(view) {
    const items = problemsOf(view).map(({ severity, title, advice, addresses }) => element(
        'li', { class: severity },
        element('strong', {}, title),
        addresses.slice(0, MOST_NAMES).map(address => nameButton(view, address)),
        addresses.length > MOST_NAMES && `and ${addresses.length - MOST_NAMES} more`,
        element('p', {}, advice)));
    show(byId('alarms'), items.length > 0 ? items : element('li', { class: 'empty' }, 'Nothing needs attention.'));
}

/** What has happened, to the selected device or to all. */
export function showLog(view) {
    const items = view.log
        .filter(entry => !view.selected || entry.address === view.selected.address)
        .map(entry => element(
            'li', {},
            element('span', { class: 'quiet' }, clock(entry.at)),
            element(
                'span', {}, nameButton(view, entry.address), ' ',
                element('span', { class: entry.severity }, entry.text, entry.count > 1 && ` ×${entry.count}`))));
    show(byId('log'), items.length > 0 ? items : element('li', { class: 'empty' }, 'No recent events.'));
}
