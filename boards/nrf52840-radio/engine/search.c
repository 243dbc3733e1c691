#include "search.h"

#include "hopping.h"

bool search_load(struct search *search, const uint8_t *body, int64_t now)
{
    struct search loaded = {
        .channel_map = read16(body) & ALL_CHANNELS,
        .dwell = (int64_t)read16(body + 2) * MILLISECOND,
        .dwells_awake = body[4],
        .sleep = (int64_t)read32(body + 5) * MILLISECOND,
        .dwell_start = now,
    };
    if (search_is_on(&loaded) && (loaded.dwell == 0 || loaded.dwells_awake == 0)) {
        return false;
    }
    *search = loaded;
    return true;
}

struct window search_next_window(struct search *search, int64_t earliest)
{
    while (search->dwell_start + search->dwell <= earliest) {
        bool burst_ends = ++search->dwell_number % search->dwells_awake == 0;
        search->dwell_start += search->dwell + (burst_ends ? search->sleep : 0);
    }
    return (struct window){
        .from = later(earliest, search->dwell_start),
        .until = search->dwell_start + search->dwell,
        .channel = hop(search->channel_map, search->dwell_number),
    };
}

int search_channel_in(const struct search *search, int64_t asn)
{
    return hop(search->channel_map, asn * SLOT / search->dwell);
}
