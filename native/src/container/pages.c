/* "What Ringlet writes" in docs/container.md. */
#include "container.h"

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

static ringlet_bytes held_packet(const rl_page_writer *pages, int index) {
    const int64_t place = (pages->stream.packets + index) % PACKETS_IN_A_PAGE;
    return (ringlet_bytes){pages->octets[place], pages->sizes[place]};
}

/* The header and the tags wait for the first packets, from which the serial is made. */
static void send_opening(rl_page_writer *pages) {
    const ringlet_bytes header = {pages->header, header_size(pages->stream.version)};
    const ringlet_bytes tags = {pages->tags, pages->tags_size};
    uint32_t crc = continue_zlib_crc(continue_zlib_crc(0, header), tags);
    for (int i = 0; i < pages->held; i++) crc = continue_zlib_crc(crc, held_packet(pages, i));
    pages->serial = crc >> 1;
    send_page(pages, FIRST_FLAG, 0, &header, 1);
    send_page(pages, pages->held > 0 ? 0 : LAST_FLAG, 0, &tags, 1);
}

/* The oldest `count` packets, in as few pages as they fit. */
static void send_held(rl_page_writer *pages, int count) {
    while (count > 0) {
        ringlet_bytes packets[PACKETS_IN_A_PAGE];
        int taken = 0;
        for (size_t segments = 0; taken < count; taken++) {
            packets[taken] = held_packet(pages, taken);
            segments += packets[taken].size / FULL_SEGMENT + 1;
            if (segments > MOST_SEGMENTS) break;
        }
        pages->stream.packets += taken;
        pages->held -= taken;
        count -= taken;
        send_page(pages, 0, granule_of(&pages->stream), packets, taken);
    }
}

/* Whole seconds of packets, as long as `kept` are left. */
static void send_seconds(rl_page_writer *pages, int kept) {
    const int in_a_second = PACKETS_IN_A_PAGE / (pages->stream.packet_ms / RL_FRAME_MS);
    if (pages->sequence == 0) send_opening(pages);
    while (pages->held - kept >= in_a_second) send_held(pages, in_a_second);
}

static void pack_header(const ringlet_stream *stream, uint8_t header[MOST_HEADER_SIZE]) {
    copy_bytes(header, HEADER_MAGIC, MAGIC_SIZE);
    header[VERSION_AT] = (uint8_t)stream->version;
    header[BAND_AT] = (uint8_t)band_number(stream->rate);
    header[CHANNELS_AT] = (uint8_t)stream->channels;
    put_little_endian(header + SOURCE_CHANNELS_AT, (uint64_t)stream->source_channels, 2);
    put_little_endian(header + SOURCE_RATE_AT, (uint64_t)stream->source_rate, 4);
    header[FRAMES_AT] = (uint8_t)(stream->packet_ms / RL_FRAME_MS);
    put_little_endian(header + SKIP_AT, (uint64_t)stream->skip, 4);
    put_little_endian(header + FIRST_FRAME_AT, stream->first_frame, 2);
}

void rl_start_untagged(rl_page_writer *pages, const ringlet_stream *stream, ringlet_sink *sink, void *context) {
    clear_bytes(pages, sizeof *pages);
    pages->sink = sink;
    pages->context = context;
    pages->stream = *stream;
    pages->stream.packets = 0;
    pack_header(stream, pages->header);
}

void rl_start_pages(rl_page_writer *pages, const ringlet_writer_options *options, const rl_mode *mode,
                    ringlet_sink *sink, void *context) {
    /* The full band is late by a change of sample rate each way. */
    const ringlet_stream stream = {.rate = mode->coded_rate,
                                   .source_rate = options->encoder.rate,
                                   .source_channels =
                                       options->source_channels ? options->source_channels : mode->channels,
                                   .version = mode->version,
                                   .channels = mode->channels,
                                   .packet_ms = mode->frames * RL_FRAME_MS,
                                   .skip = has_top_band(mode) ? 2 * RL_FULL_BAND_DELAY : 0};
    rl_start_untagged(pages, &stream, sink, context);
    pages->tags_size = rl_pack_tags(options, pages->tags);
}

void rl_write_packet(rl_page_writer *pages, ringlet_bytes packet) {
    if (pages->sequence > 0 || pages->held == PACKETS_IN_A_PAGE) send_seconds(pages, 0);
    const int64_t place = (pages->stream.packets + pages->held) % PACKETS_IN_A_PAGE;
    copy_bytes(pages->octets[place], packet.data, packet.size);
    pages->sizes[place] = packet.size;
    pages->held++;
}

/* The last packet has a page to itself. */
void rl_finish_pages(rl_page_writer *pages, int64_t length) {
    send_seconds(pages, 1);
    if (pages->held == 0) return;
    send_held(pages, pages->held - 1);
    const ringlet_bytes last = held_packet(pages, 0);
    send_page(pages, LAST_FLAG, last_granule(&pages->stream, length), &last, 1);
}
