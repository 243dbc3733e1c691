import { byId, colour, fontFamily } from './dom.js';
import { alarmsOf, findingsOf, toneOf } from './format.js';
import { arrange, nameSides, spread, toScale } from './layout.js';

const GOOD_LINK = 0.7;
const FAIR_LINK = 0.5;

// Beyond so many devices the panel is taller, and only those in trouble or in focus are named until one zooms in.
const CROWD = 60;
const ZOOM_FOR_NAMES = 0.9;

const GAP = 58;
const OUTSIDER_GAP = 130;
const MARGIN = 24;

function styles() {
    const tone = (selector, name) => ({ selector, style: { 'background-color': colour(name) } });
    const line = (selector, name) =>
        ({ selector, style: { 'line-color': colour(name), 'target-arrow-color': colour(name) } });
    const caption = {
        color: colour('text'), 'font-family': fontFamily(), 'font-size': 11,
        'text-outline-color': colour('card'), 'text-outline-width': 2,
    };
    const beside = { 'text-valign': 'center', 'text-margin-y': 0 };
    return [
        {
            selector: 'node',
            style: {
                ...caption, width: 16, height: 16, 'border-width': 2, 'border-color': colour('card'),
                'text-valign': 'bottom', 'text-margin-y': 3,
            },
        },
        { selector: 'node[side="left"]', style: { ...beside, 'text-halign': 'left', 'text-margin-x': -3 } },
        { selector: 'node[side="right"]', style: { ...beside, 'text-halign': 'right', 'text-margin-x': 3 } },
        { selector: 'node.named, node.near', style: { label: 'data(name)' } },
        tone('node.good', 'good'), tone('node.info', 'accent'), tone('node.warning', 'link-fair'),
        tone('node.error', 'link-poor'),
        {
            selector: 'node.root',
            style: { shape: 'round-rectangle', width: 26, height: 26, 'font-weight': 'bold', 'z-index': 2 },
        },
        tone('node.root.good', 'text'),
        {
            selector: 'node.chosen',
            style: {
                'underlay-color': colour('accent'), 'underlay-opacity': 0.4,
                'underlay-shape': 'ellipse', 'underlay-padding': 7,
            },
        },
        { selector: 'edge', style: { 'curve-style': 'straight', width: 'mapData(share, 0, 1, 0.7, 3)', events: 'no' } },
        line('edge.good', 'link-good'), line('edge.fair', 'link-fair'), line('edge.poor', 'link-poor'),
        line('edge.pending', 'quiet'),
        { selector: 'edge.pending', style: { 'line-style': 'dashed', width: 1 } },
        { selector: 'edge.far', style: { 'line-opacity': 0.25 } },
        {
            selector: 'edge.near',
            style: { ...caption, 'font-size': 10, label: 'data(label)', 'target-arrow-shape': 'triangle' },
        },
    ];
}

const gradeOf = link =>
    !link.works ? 'pending' : link.quality >= GOOD_LINK ? 'good' : link.quality >= FAIR_LINK ? 'fair' : 'poor';

/** The graph: an edge from each mote to each parent, as wide as its share of the mote's traffic. */
export class Mesh {
    #box = byId('mesh');
    #graph;
    #view;
    #theme;
    #shape;
    #points = new Map();
    #shown = new Map();
    #hovered;
    #fitting = true;
    #asMap = false;

    constructor(select) {
        if (!window.cytoscape) {
            this.#box.classList.add('empty');
            this.#box.removeAttribute('role');
            this.#box.textContent =
                'This build has no graph or charts. Run "npm ci" in src/WirelessHart.Cli/Web, and build again.';
            byId('zoom').hidden = true;
            return;
        }
        const graph = this.#graph = cytoscape({
            container: this.#box, minZoom: 0.1, maxZoom: 4,
            autoungrabify: true, autounselectify: true, boxSelectionEnabled: false,
        });
        graph.on('tap', event => select(event.target === graph ? null : event.target.id()));
        graph.on('mouseover mouseout', 'node', event => {
            this.#hovered = event.type === 'mouseover' ? event.target.id() : null;
            this.#box.style.cursor = this.#hovered ? 'pointer' : '';
            this.show(this.#view);
        });
        graph.on('dragpan scrollzoom pinchzoom', () => { this.#fitting = false; });

        // The wheel alone scrolls the page.
        this.#box.parentElement.addEventListener(
            'wheel', event => event.ctrlKey || event.stopPropagation(), { capture: true, passive: true });
        byId('zoom-in').addEventListener('click', () => this.#zoom(1.4));
        byId('zoom-out').addEventListener('click', () => this.#zoom(1 / 1.4));
        byId('as-map').addEventListener('click', () => {
            this.#asMap = !this.#asMap;
            this.#fitting = true;
            byId('as-map').setAttribute('aria-pressed', this.#asMap);
            this.show(this.#view);
        });
        byId('zoom-fit').addEventListener('click', () => {
            this.#fitting = true;
            this.#fit();
        });
    }

    show(view) {
        if (!this.#graph || !view) {
            return;
        }
        this.#view = view;
        byId('as-map').hidden = !view.devices.some(device => device.position);
        this.#box.classList.toggle('crowded', view.devices.length > CROWD);
        if (this.#theme !== colour('card')) {
            this.#theme = colour('card');
            this.#graph.style(styles());
        }
        const edges = this.#edges(view);
        this.#update([...this.#nodes(view, edges), ...edges]);
        this.#place(view, edges.map(({ data }) => [data.source, data.target]));
    }

    #edges(view) {
        const device = view.byAddress.get(this.#hovered) ?? view.selected;
        const isLinked = view.links.some(link => [link.child, link.parent].includes(device?.nickname));
        const focus = isLinked && device.address;
        return view.links.map(link => {
            const [source, target] = [link.child, link.parent].map(nickname => view.byNickname.get(nickname).address);
            const near = source === focus || target === focus;
            const label = source === focus ? `${Math.round(100 * link.quality)} %` : '';
            return {
                data: { id: `${source}>${target}`, source, target, share: Math.round(link.share * 10) / 10, label },
                classes: [gradeOf(link), near ? 'near' : focus && 'far'].filter(Boolean),
            };
        });
    }

    #nodes(view, edges) {
        const near = new Set(edges.filter(edge => edge.classes.includes('near'))
            .flatMap(({ data }) => [data.source, data.target]));
        const allNamed = view.devices.length <= CROWD || this.#graph.zoom() >= ZOOM_FOR_NAMES && !this.#fitting;
        return view.devices.map(device => {
            const alarm = alarmsOf(device)[0]
                ?? findingsOf(view, device).find(finding => !finding.rule.endsWith('neighbours'));
            return {
                data: { id: device.address, name: device.name },
                classes: [
                    alarm?.severity ?? toneOf(device),
                    device.isAccessPoint && 'root',
                    (allNamed || alarm || device.isAccessPoint) && 'named',
                    near.has(device.address) && 'near',
                    device === view.selected && 'chosen',
                ].filter(Boolean),
            };
        });
    }

    // Only what has changed is touched, since every touch has the graph styled and drawn again.
    #update(elements) {
        const wanted = new Map(elements.map(element => [element.data.id, JSON.stringify(element)]));
        this.#graph.batch(() => {
            this.#graph.elements().filter(element => !wanted.has(element.id())).remove();
            this.#graph.add(elements.filter(({ data }) => !this.#shown.has(data.id)));
            for (const { data, classes } of elements) {
                if (this.#shown.has(data.id) && this.#shown.get(data.id) !== wanted.get(data.id)) {
                    this.#graph.getElementById(data.id).data(data).classes(classes);
                }
            }
        });
        this.#shown = wanted;
    }

    // Devices that have no link, or on a map no position, stand in rows under the mesh.
    #place(view, edges) {
        const { clientWidth, clientHeight } = this.#box;
        const shape = JSON.stringify(
            [view.devices.map(device => device.address), this.#asMap || edges, clientWidth, clientHeight]);
        if (shape === this.#shape) {
            return;
        }
        this.#shape = shape;
        const linked = new Set(edges.flat());
        const isMember = device => this.#asMap ? device.position : linked.has(device.address);
        const members = view.devices.filter(isMember).map(device => device.address);
        const outsiders = view.devices.filter(device => !isMember(device)).map(device => device.address);

        const growth = Math.max(1, Math.sqrt(1.3 * members.length * GAP * GAP / (clientWidth * clientHeight)));
        const [width, height] = [clientWidth - 140, clientHeight - 110].map(size => Math.max(size, GAP) * growth);
        const placed = this.#asMap
            ? this.#onMap(members.map(address => view.byAddress.get(address).position), width, height)
            : this.#byLinks(members, edges, width, height);
        const positions = new Map(members.map((address, index) => [address, placed[index]]));
        const bottom = Math.max(0, ...placed.map(point => point.y));
        const perRow = Math.min(outsiders.length, 1 + Math.floor(width / OUTSIDER_GAP));
        outsiders.forEach((address, index) => positions.set(address, {
            x: width / 2 + (index % perRow - (perRow - 1) / 2) * OUTSIDER_GAP,
            y: bottom + GAP * (1 + Math.floor(index / perRow)),
        }));
        const sides = nameSides(placed, this.#asMap ? GAP / 2 : 0);
        this.#graph.batch(() => this.#graph.nodes().forEach(node => {
            node.data('side', sides[members.indexOf(node.id())] ?? 'below');
        }));
        this.#graph.resize().nodes().positions(node => positions.get(node.id()));
        this.#fit();
    }

    #onMap(positions, width, height) {
        const { points, across, down } = toScale(positions, width, height);
        byId('layout-note').textContent = `A map of ${Math.round(across)} m by ${Math.round(down)} m, north up.`;
        return points;
    }

    #byLinks(members, edges, width, height) {
        byId('layout-note').textContent = 'Laid out by links, not by location. Wider links carry more.';
        this.#points = arrange(members, edges, this.#points);
        return spread([...this.#points.values()], width, height, GAP);
    }

    #fit() {
        if (this.#fitting) {
            this.#graph.fit(this.#graph.nodes(), MARGIN).zoom(Math.min(this.#graph.zoom(), 1.2)).center();
        }
    }

    #zoom(factor) {
        const middle = { x: this.#graph.width() / 2, y: this.#graph.height() / 2 };
        this.#fitting = false;
        this.#graph.zoom({ level: this.#graph.zoom() * factor, renderedPosition: middle });
        this.show(this.#view);
    }
}
