/* The parts of the reader and the writer of pages. Names are those of docs/container.md. */
#ifndef RINGLET_CONTAINER_H
#define RINGLET_CONTAINER_H

#include "../mode.h"

enum { CONTINUED_FLAG = 1, FIRST_FLAG = 2, LAST_FLAG = 4 };
enum { FULL_SEGMENT = 255, MOST_SEGMENTS = 255 };
enum { FLAGS_AT = 5, GRANULE_AT = 6, SERIAL_AT = 14, SEQUENCE_AT = 18, CHECKSUM_AT = 22, SEGMENTS_AT = 26, LACING_AT };
enum { VERSION_AT = 8, BAND_AT, CHANNELS_AT, SOURCE_CHANNELS_AT, SOURCE_RATE_AT = 13 };
enum { FRAMES_AT = 17, SKIP_AT, FIRST_FRAME_AT = 22, MOST_HEADER_SIZE = 24 }; /* these fields are in format 2 alone */
enum { PACKETS_IN_A_PAGE = 50 }; /* at most, of those that Ringlet writes */
enum { MAGIC_SIZE = 8, MOST_TAGS_SIZE = MOST_SEGMENTS * FULL_SEGMENT - 1 };

#define CAPTURE "OggS"
#define HEADER_MAGIC "Ringlet"
#define TAGS_MAGIC "RingTags"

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

static inline void put_little_endian(uint8_t *bytes, uint64_t value, int count) {
    for (int i = 0; i < count; i++) bytes[i] = (uint8_t)(value >> 8 * i);
}

/* How many samples at `rate` it takes to cover `length` samples of the source. */
static inline int64_t length_at(int64_t rate, int64_t length, int64_t source_rate) {
    return length / source_rate * rate + (length % source_rate * rate + source_rate - 1) / source_rate;
}

static inline size_t header_size(int version) { return version == 1 ? FRAMES_AT : MOST_HEADER_SIZE; }

/* The skip in samples of the source, rounded up. Granules count these too. */
static inline int64_t skipped_by(const ringlet_stream *stream) {
    return length_at(stream->source_rate, stream->skip, stream->rate);
}

/* How many packets it takes to reach a granule. */
static inline int64_t packets_in(const ringlet_stream *stream, int64_t granule) {
    return length_at(FRAMES_PER_SECOND, granule, (int64_t)stream->source_rate * (stream->packet_ms / RL_FRAME_MS));
}

/* The one that the stream's packets so far reach. */
static inline int64_t granule_of(const ringlet_stream *stream) {
    return stream->packets * stream->source_rate * (stream->packet_ms / RL_FRAME_MS) / FRAMES_PER_SECOND;
}

/* That of a stream with `length` samples of the source. */
static inline int64_t last_granule(const ringlet_stream *stream, int64_t length) {
    return length > 0 ? length + skipped_by(stream) : 0;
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
INTERNAL bool rl_is_capture(ringlet_bytes file, size_t offset);
/* The page that begins here, unchecked. False unless its capture, fields and lacing are in the file. */
INTERNAL bool rl_page_at(ringlet_bytes file, size_t offset, rl_page *page);
INTERNAL uint32_t rl_continue_checksum(uint32_t crc, ringlet_bytes bytes);
INTERNAL uint32_t rl_checksum(const uint8_t *page, size_t size);
INTERNAL bool rl_good_page_at(ringlet_bytes file, size_t offset, rl_page *page);
/* Take a packet off the front of a page's lacing and body. */
INTERNAL ringlet_bytes rl_unlace_packet(ringlet_bytes *lacing, const uint8_t **body);

/* tags.c. False if the packet breaks the rules. */
INTERNAL bool rl_read_tags(ringlet_bytes packet, ringlet_bytes *tags);
INTERNAL bool rl_is_utf8(ringlet_bytes text);
INTERNAL bool rl_is_tag_name(ringlet_bytes name);

/* tag_packing.c */
INTERNAL ringlet_status rl_check_tags(const ringlet_writer_options *options);
/* Of options that have passed that check. Returns the packet's size. */
INTERNAL size_t rl_pack_tags(const ringlet_writer_options *options, uint8_t packet[MOST_TAGS_SIZE]);

/* pages.c */
typedef struct {
    ringlet_sink *sink;
    void *context;
    bool has_failed;
    ringlet_stream stream; /* with the packets that have been sent */
    uint32_t serial, sequence;
    uint8_t header[MOST_HEADER_SIZE], tags[MOST_TAGS_SIZE];
    size_t tags_size;
    int held; /* packets that wait for their page, in a ring that goes on from those sent */
    size_t sizes[PACKETS_IN_A_PAGE];
    uint8_t octets[PACKETS_IN_A_PAGE][RL_LONGEST_PACKET];
} rl_page_writer;

INTERNAL void rl_start_pages(rl_page_writer *pages, const ringlet_writer_options *options, const rl_mode *mode,
                             ringlet_sink *sink, void *context);
/* For a stream with this header. The caller then sets its tags. */
INTERNAL void rl_start_untagged(rl_page_writer *pages, const ringlet_stream *stream, ringlet_sink *sink, void *context);
INTERNAL void rl_write_packet(rl_page_writer *pages, ringlet_bytes packet);
/* Of a source with `length` samples. */
INTERNAL void rl_finish_pages(rl_page_writer *pages, int64_t length);

#endif
