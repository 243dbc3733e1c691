// Places the mesh so that distances on the page follow distances in links (stress majorization). The layouts that
// come with Cytoscape.js start afresh each time, or take seconds at 250 motes; this one moves little as links change.

const ROUNDS = 40;

// A layout from scratch moves everything, so it is taken only when it is this much better than the one on the page.
const WORTH_A_JUMP = 0.85;

// Links from each node to all others. Parts that are not connected lie a little apart.
function distancesOf(size, edges) {
    const neighbors = Array.from({ length: size }, () => []);
    for (const [one, other] of edges) {
        neighbors[one].push(other);
        neighbors[other].push(one);
    }
    const rows = neighbors.map((_, start) => {
        const row = new Int16Array(size).fill(-1);
        row[start] = 0;
        const queue = [start];
        for (const node of queue) {
            for (const next of neighbors[node]) {
                if (row[next] < 0) {
                    row[next] = row[node] + 1;
                    queue.push(next);
                }
            }
        }
        return row;
    });
    const apart = 1 + Math.max(...rows.map(row => Math.max(...row)));
    return rows.map(row => row.map(distance => distance < 0 ? apart : distance));
}

// Different for every node, so that no two start in one place.
const nudge = ({ x, y }, node) => ({ x: x + 0.3 * Math.cos(2.4 * node), y: y + 0.3 * Math.sin(2.4 * node) });

// Takes each axis from two nodes that are far from each other and from those chosen before.
function firstGuess(distances) {
    const farthest = (...nodes) => {
        const away = distances.map(row => nodes.reduce((sum, node) => sum + Math.sqrt(row[node]), 0));
        return away.indexOf(Math.max(...away));
    };
    const east = farthest(0), west = farthest(east), north = farthest(east, west), south = farthest(east, west, north);
    return distances.map((row, node) => nudge({ x: row[west] - row[east], y: row[north] - row[south] }, node));
}

// Moves each point to where the others want it, and returns the strain that is left.
function relax(points, distances) {
    let stress = 0;
    for (let round = 0; round < ROUNDS; round++) {
        stress = 0;
        points.forEach((point, node) => {
            let x = 0, y = 0, weights = 0;
            for (let index = 0; index < points.length; index++) {
                const wanted = distances[node][index], other = points[index];
                if (wanted > 0) {
                    const across = point.x - other.x, down = point.y - other.y, weight = 1 / (wanted * wanted);
                    const actual = Math.sqrt(across * across + down * down) || 1;
                    x += weight * (other.x + wanted * across / actual);
                    y += weight * (other.y + wanted * down / actual);
                    weights += weight;
                    stress += weight * (actual - wanted) ** 2;
                }
            }
            if (weights > 0) {
                point.x = x / weights;
                point.y = y / weights;
            }
        });
    }
    return stress;
}

// Turns the points so that their longest extent is horizontal, as the panel is.
function level(points) {
    const mean = measure => points.reduce((sum, point) => sum + measure(point), 0) / points.length;
    const middle = { x: mean(point => point.x), y: mean(point => point.y) };
    const centred = measure => mean(point => measure(point.x - middle.x, point.y - middle.y));
    const angle = Math.atan2(centred((x, y) => 2 * x * y), centred((x, y) => x * x - y * y)) / 2;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

/** Returns a point for each id. Edges are pairs of ids, and `previous` is the last result. */
export function arrange(ids, edges, previous) {
    if (ids.length === 0) {
        return new Map();
    }
    const indexes = new Map(ids.map((id, index) => [id, index]));
    const distances = distancesOf(ids.length, edges.map(edge => edge.map(id => indexes.get(id))));
    const kept = ids.map((id, node) => {
        const beside = ids.find((other, index) => distances[node][index] === 1 && previous.has(other));
        return previous.has(id) ? { ...previous.get(id) } : nudge(previous.get(beside) ?? { x: 0, y: 0 }, node);
    });
    const fresh = firstGuess(distances);
    const jump = relax(fresh, distances) < WORTH_A_JUMP * relax(kept, distances) || previous.size === 0;
    return new Map(level(jump ? fresh : kept).map((point, node) => [ids[node], point]));
}

/** Stretches points over a box, and parts those that are closer than a gap. */
export function spread(points, width, height, gap) {
    const scale = (axis, room) => {
        const values = points.map(point => point[axis]), least = Math.min(...values), most = Math.max(...values);

        // No link is drawn longer than a few gaps, so that a small mesh or a chain is not blown up.
        const factor = Math.min(room / (most - least), 4 * gap);
        return point => room / 2 + (point[axis] - (least + most) / 2) * factor;
    };
    const [x, y] = [scale('x', width), scale('y', height)];
    const placed = points.map(point => ({ x: x(point), y: y(point) }));
    for (let round = 0; round < ROUNDS / 2; round++) {
        placed.forEach((one, node) => {
            for (let index = 0; index < node; index++) {
                const other = placed[index], across = one.x - other.x, down = one.y - other.y;
                const push = (gap / (Math.sqrt(across * across + down * down) || gap) - 1) / 2;
                if (push > 0) {
                    one.x += across * push;
                    one.y += down * push;
                    other.x -= across * push;
                    other.y -= down * push;
                }
            }
        });
    }
    return placed;
}

/** Fits positions in metres east and north into a box, at one scale both ways. Also gives the site's size. */
export function toScale(positions, width, height) {
    const [[west, east], [south, north]] = [0, 1].map(axis => positions.map(position => position[axis]))
        .map(values => [Math.min(...values), Math.max(...values)]);
    const [across, down] = [east - west, north - south];
    const scale = Math.min(width / (across || 1), height / (down || 1));
    const points = positions
        .map(([x, y]) => ({ x: width / 2 + (x - west - across / 2) * scale, y: (north - y) * scale }));
    return { points, across, down };
}

/** The side on which each point has its name: away from a point that is closer than a gap, or else below. */
export const nameSides = (points, gap) => points.map(point => {
    const away = other => other === point ? Infinity : Math.hypot(other.x - point.x, other.y - point.y);
    const nearest = points.reduce((best, other) => away(other) < away(best) ? other : best);
    return away(nearest) >= gap ? 'below' : nearest.x > point.x ? 'left' : 'right';
});
