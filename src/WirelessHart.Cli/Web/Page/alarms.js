import { byId, element, nameButton, show } from './dom.js';
import { alarmsOf, clock } from './format.js';

/** What is wrong now, with the devices that share a cause under one heading. */
export function showAlarms(view) {
    const groups = new Map();
    for (const device of view.devices) {
        for (const alarm of alarmsOf(device)) {
            const key = `${alarm.title}\n${alarm.advice}`;
            groups.set(key, groups.get(key) ?? { ...alarm, addresses: [] });
            groups.get(key).addresses.push(device.address);
        }
    }
    const items = [...groups.values()]
        .sort((first, second) => (second.severity === 'error') - (first.severity === 'error'))
        .map(group => element(
            'li', { class: group.severity },
            element('strong', {}, group.title),
            group.addresses.map(address => nameButton(view, address)),
            element('p', {}, group.advice)));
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
