/* "What Ringlet writes" in docs/container.md. */
#include "container.h"

enum { MOST_SEGMENTS = 255, PACKETS_IN_A_PAGE = 50 };

STATIC_ASSERT(a_batch_makes_a_page, RL_BATCH_FRAMES == PACKETS_IN_A_PAGE);
STATIC_ASSERT(the_tags_fit_a_page, MOST_TAGS_SIZE < MOST_SEGMENTS * FULL_SEGMENT);

static void send_bytes(rl_page_writer *pages, ringlet_bytes bytes) {
    if (bytes.size > 0 && !pages->has_failed) pages->has_failed = pages->sink(pages->context, bytes) != 0;
}

static void send_page(rl_page_writer *pages, uint8_t flags, int64_t granule, const ringlet_bytes *packets, int count) {
    uint8_t head[LACING_AT + MOST_SEGMENTS] = CAPTURE;
    size_t size = LACING_AT;
    for (int i = 0; i < count; i++) {
        for (size_t full = 0; full < packets[i].size / FULL_SEGMENT; full++) head[size++] = FULL_SEGMENT;
        head[size++] = (uint8_t)(packets[i].size % FULL_SEGMENT);
    }
    head[FLAGS_AT] = flags;
    put_little_endian(head + GRANULE_AT, (uint64_t)granule, 8);
    put_little_endian(head + SERIAL_AT, pages->serial, 4);
    put_little_endian(head + SEQUENCE_AT, pages->sequence++, 4);
    head[SEGMENTS_AT] = (uint8_t)(size - LACING_AT);
    uint32_t crc = rl_checksum(head, size);
    for (int i = 0; i < count; i++) crc = rl_continue_checksum(crc, packets[i]);
    put_little_endian(head + CHECKSUM_AT, crc, 4);

    send_bytes(pages, (ringlet_bytes){head, size});
    for (int i = 0; i < count; i++) send_bytes(pages, packets[i]);
}

static uint32_t continue_zlib_crc(uint32_t crc, ringlet_bytes bytes) {
    crc = ~crc;
    for (size_t i = 0; i < bytes.size; i++) {
        crc ^= bytes.data[i];
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320U : 0);
    }
    return ~crc;
}

/* The header and the tags wait for the first packets, from which the serial is made. */
static void send_opening(rl_page_writer *pages, const ringlet_bytes *packets, int count) {
    const ringlet_bytes header = {pages->header, HEADER_SIZE}, tags = {pages->tags, pages->tags_size};
    uint32_t crc = continue_zlib_crc(continue_zlib_crc(0, header), tags);
    for (int i = 0; i < count; i++) crc = continue_zlib_crc(crc, packets[i]);
    pages->serial = crc >> 1;
    send_page(pages, FIRST_FLAG, 0, &header, 1);
    send_page(pages, count > 0 ? 0 : LAST_FLAG, 0, &tags, 1);
}

void rl_start_pages(rl_page_writer *pages, const ringlet_writer_options *options, int32_t coded_rate,
                    ringlet_sink *sink, void *context) {
    clear_bytes(pages, sizeof *pages);
    pages->sink = sink;
    pages->context = context;
    pages->source_rate = options->encoder.rate;
    copy_bytes(pages->header, HEADER_MAGIC, MAGIC_SIZE);
    pages->header[VERSION_AT] = 1;
    pages->header[BAND_AT] = coded_rate == WIDE_RATE;
    pages->header[CHANNELS_AT] = 1;
    put_little_endian(pages->header + SOURCE_CHANNELS_AT, (uint64_t)options->source_channels, 2);
    put_little_endian(pages->header + SOURCE_RATE_AT, (uint64_t)pages->source_rate, 4);
    pages->tags_size = rl_pack_tags(options, pages->tags);
}

void rl_write_page(rl_page_writer *pages, const ringlet_bytes *packets, int count) {
    if (pages->sequence == 0) send_opening(pages, packets, count);
    pages->packets += count;
    send_page(pages, 0, pages->packets * pages->source_rate / FRAMES_PER_SECOND, packets, count);
}

void rl_write_last_pages(rl_page_writer *pages, const ringlet_bytes *packets, int count, int64_t length) {
    if (pages->sequence == 0) send_opening(pages, packets, count);
    if (count > 1) rl_write_page(pages, packets, count - 1);
    if (count > 0) send_page(pages, LAST_FLAG, length, packets + count - 1, 1);
}
