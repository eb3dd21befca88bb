/* The parts of the reader. Names are those of docs/container.md. */
#ifndef RINGLET_CONTAINER_H
#define RINGLET_CONTAINER_H

#include "ringlet.h"

#include <stdbool.h>

enum { CONTINUED = 1, FIRST = 2, LAST = 4 };
enum { FULL_SEGMENT = 255 };

typedef struct {
    size_t offset, end; /* `end` is past the end of the file if the page was cut short */
    unsigned flags;
    uint64_t granule;
    uint32_t serial, sequence;
    bool spans;
    int packets;          /* those that are wholly in the file */
    ringlet_bytes lacing; /* of those packets */
    const uint8_t *body;
} rl_page;

static inline uint64_t little_endian(const uint8_t *bytes, int count) {
    uint64_t value = 0;
    while (count-- > 0) value = value << 8 | bytes[count];
    return value;
}

static inline ringlet_bytes after(ringlet_bytes bytes, size_t count) {
    return (ringlet_bytes){bytes.data + count, bytes.size - count};
}

static inline bool starts_with(ringlet_bytes bytes, const char *prefix, size_t size) {
    if (bytes.size < size) return false;
    for (size_t i = 0; i < size; i++) {
        if (bytes.data[i] != (uint8_t)prefix[i]) return false;
    }
    return true;
}

/* ogg.c */
bool rl_is_capture(ringlet_bytes file, size_t offset);
/* The page that begins here, unchecked. False unless its capture, fields and lacing are in the file. */
bool rl_page_at(ringlet_bytes file, size_t offset, rl_page *page);
uint32_t rl_checksum(const uint8_t *page, size_t size);
bool rl_good_page_at(ringlet_bytes file, size_t offset, rl_page *page);
/* Take a packet off the front of a page's lacing and body. */
ringlet_bytes rl_take_packet(ringlet_bytes *lacing, const uint8_t **body);

/* tags.c. False if the packet breaks the rules. */
bool rl_read_tags(ringlet_bytes packet, ringlet_bytes *tags);

#endif
