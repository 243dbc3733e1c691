import { byId, colour, element, fontFamily } from './dom.js';
import { NONE, clock } from './format.js';

const HEIGHT = 104;
const TIME_STEPS = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 21_600, 43_200, 86_400, 604_800];
const WHOLE_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000];

const short = value => value == null ? NONE : `${Number(value.toPrecision(5))}`;

/** Lines over the gateway's time. The scale starts at zero unless it is `floating`. */
export class Chart {
    #plot;
    #lines;

    constructor(id, lines, { floating = false, whole = false } = {}) {
        const box = byId(id);
        this.#lines = lines;
        if (!window.uPlot) {
            box.append(element('p', { class: 'empty' }, 'This build has no charts.'));
            return;
        }
        const axis = { stroke: () => colour('quiet'), font: `11px ${fontFamily()}`, ticks: { show: false }, gap: 5 };
        this.#plot = new uPlot({
            width: 300,
            height: HEIGHT,
            padding: [8, 24, 0, 0],
            cursor: { y: false, drag: { x: false } },
            scales: { x: { time: false }, y: floating ? {} : { range: (_, least, most) => [0, most * 1.1 || 1] } },
            axes: [
                {
                    ...axis, size: 22, space: 64, incrs: TIME_STEPS, grid: { show: false },
                    values: (_, ticks) => ticks.map(clock),
                },
                {
                    ...axis, size: 40, space: 24, ...whole && { incrs: WHOLE_STEPS },
                    grid: { stroke: () => colour('line'), width: 1 }, values: (_, ticks) => ticks.map(short),
                },
            ],
            series: [
                { label: 'At', value: (_, time) => time == null ? NONE : clock(time) },
                ...lines.map(line => ({
                    label: line.label,
                    width: 1.5,
                    stroke: () => colour(line.colour),
                    fill: () => floating ? null : `${colour(line.colour)}1c`,
                    points: { show: false },
                    spanGaps: true,
                    value: (plot, value, series, index) => short(index == null ? plot.data[series]?.at(-1) : value),
                })),
            ],
        }, [[], ...lines.map(() => [])], box);
        new ResizeObserver(() => requestAnimationFrame(() => {
            if (box.clientWidth > 0) {
                this.#plot.setSize({ width: box.clientWidth, height: HEIGHT });
            }
        })).observe(box);
    }

    show(points) {
        this.#plot?.setData(['at', ...this.#lines.map(line => line.key)].map(key => points.map(point => point[key])));
    }
}
