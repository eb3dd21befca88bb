/* "Reading" in docs/container.md. */
#include "container.h"

enum { TAGS_PAGE = 1, MOST_PACKETS_IN_A_PAGE = 255 };

static bool refuse(ringlet_reader *reader, ringlet_status reason) {
    reader->refusal = reason;
    return false;
}

/* Find the next good page, and stop in front of it. */
static bool find_page(ringlet_reader *reader, rl_page *page) {
    if (reader->is_at_end || reader->refusal) return false;
    for (size_t offset = reader->offset; offset < reader->file.size; offset++) {
        if (rl_good_page_at(reader->file, offset, page)) {
            reader->offset = offset;
            return true;
        }
        reader->damage |= RINGLET_STRAY_BYTES;
        if (rl_is_capture(reader->file, offset) && ++reader->bad_pages > 1000 + offset / 1000) {
            return refuse(reader, RINGLET_TOO_DAMAGED);
        }
    }
    reader->is_at_end = true;
    return false;
}

/* False if a field has a value that the header's version does not allow. */
static bool read_header(const uint8_t *header, ringlet_stream *stream) {
    const int version = header[VERSION_AT], band = header[BAND_AT], channels = header[CHANNELS_AT];
    const int frames = version == 1 ? 1 : header[FRAMES_AT];
    const uint64_t source_channels = little_endian(header + SOURCE_CHANNELS_AT, 2);
    const uint64_t source_rate = little_endian(header + SOURCE_RATE_AT, 4);
    if (band > version || channels < 1 || channels > version || frames < 1 || frames > RL_MAX_FRAMES ||
        source_channels == 0 || source_rate < 1000 || source_rate > 768000) {
        return false;
    }
    *stream = (ringlet_stream){.rate = band_rate(band),
                               .source_rate = (int32_t)source_rate,
                               .source_channels = (int32_t)source_channels,
                               .version = version,
                               .channels = channels,
                               .packet_ms = frames * RL_FRAME_MS};
    if (version > 1) {
        stream->skip = (int64_t)little_endian(header + SKIP_AT, 4);
        stream->first_frame = (uint32_t)little_endian(header + FIRST_FRAME_AT, 2);
    }
    return true;
}

static bool open_stream(ringlet_reader *reader, rl_page page) {
    const ringlet_bytes header = rl_unlace_packet(&page.lacing, &page.body);
    if (!starts_with(header, HEADER_MAGIC, MAGIC_SIZE)) return refuse(reader, RINGLET_NOT_RINGLET);
    const int version = header.size > VERSION_AT ? header.data[VERSION_AT] : 1;
    if (version < 1 || version > reader->newest_version) return refuse(reader, RINGLET_UNKNOWN_VERSION);
    if (header.size < header_size(version) || page.spans || page.packets != 1 || (page.flags & LAST_FLAG) ||
        page.granule != 0 || page.sequence != 0 || !read_header(header.data, &reader->stream)) {
        return refuse(reader, RINGLET_BAD_HEADER);
    }
    reader->offset = page.end;
    reader->serial = page.serial;
    reader->sequence = 0;
    reader->is_open = true;
    return true;
}

static bool take_tags(ringlet_reader *reader, rl_page page) {
    if (page.spans || page.packets != 1 || page.granule != 0) return refuse(reader, RINGLET_BAD_PAGE);
    if (!rl_read_tags(rl_unlace_packet(&page.lacing, &page.body), &reader->stream.tags)) {
        reader->damage |= RINGLET_BAD_TAGS;
    }
    return true;
}

static void deliver(ringlet_reader *reader, const rl_page *page, int64_t gap) {
    reader->gap = gap;
    reader->lacing = page->lacing;
    reader->body = page->body;
    reader->stream.packets += gap + page->packets;
}

static bool take_audio(ringlet_reader *reader, const rl_page *page) {
    if (page->spans || page->packets == 0 || page->granule >> 56 != 0) return refuse(reader, RINGLET_BAD_PAGE);
    const int64_t packets_so_far = packets_in(&reader->stream, (int64_t)page->granule);
    const int64_t gap = packets_so_far - page->packets - reader->stream.packets;
    const int64_t missing = (int64_t)page->sequence - (reader->sequence > TAGS_PAGE ? reader->sequence : TAGS_PAGE) - 1;
    if (gap < 0 || gap > MOST_PACKETS_IN_A_PAGE * missing) return refuse(reader, RINGLET_BAD_PAGE);
    reader->lost += gap * (reader->stream.packet_ms / RL_FRAME_MS);
    if (reader->lost > 15000 + (int64_t)(page->offset / 8)) return refuse(reader, RINGLET_TOO_DAMAGED);
    if (page->sequence != reader->sequence + 1) reader->damage |= RINGLET_LOST_PAGES;
    deliver(reader, page, gap);
    return true;
}

static void close_stream(ringlet_reader *reader, int64_t granule) {
    const int64_t length = granule - skipped_by(&reader->stream);
    reader->stream.samples = length > 0 ? length_at(reader->stream.rate, length, reader->stream.source_rate) : 0;
    reader->is_open = false;
}

/* If the file ends inside the stream's next page, that page's whole packets still count. */
static void close_truncated(ringlet_reader *reader) {
    rl_page page;
    if (reader->is_at_end && reader->sequence >= TAGS_PAGE && rl_page_at(reader->file, reader->offset, &page) &&
        page.end > reader->file.size && page.serial == reader->serial &&
        page.sequence == (uint64_t)reader->sequence + 1 && !(page.flags & (CONTINUED_FLAG | FIRST_FLAG))) {
        deliver(reader, &page, 0);
    }
    reader->damage |= RINGLET_TRUNCATED;
    close_stream(reader, granule_of(&reader->stream));
}

/* Take one more page. False once the next stream or the end of the file has been reached and dealt with. */
static bool advance(ringlet_reader *reader) {
    rl_page page;
    if (!find_page(reader, &page) || (page.flags & FIRST_FLAG)) {
        if (!reader->is_open || reader->refusal) return false;
        close_truncated(reader);
        return true;
    }
    reader->offset = page.end;
    if (!reader->is_open || page.serial != reader->serial || page.sequence <= reader->sequence) {
        reader->damage |= RINGLET_STRAY_BYTES;
        return true;
    }
    if (!(page.sequence == TAGS_PAGE ? take_tags(reader, page) : take_audio(reader, &page))) return false;
    reader->sequence = page.sequence;
    if (page.flags & LAST_FLAG) close_stream(reader, (int64_t)page.granule);
    return true;
}

static void skip_stream(ringlet_reader *reader) {
    while (advance(reader)) continue;
    reader->gap = 0;
    reader->lacing.size = 0;
}

void ringlet_reader_init(ringlet_reader *reader, ringlet_bytes file) {
    rl_page page;
    *reader = (ringlet_reader){.file = file, .newest_version = 1};
    if (!rl_is_capture(file, 0)) {
        refuse(reader, RINGLET_NOT_RINGLET);
    } else if (!rl_good_page_at(file, 0, &page) || !(page.flags & FIRST_FLAG)) {
        refuse(reader, RINGLET_BAD_HEADER);
    }
}

void ringlet_reader_accept(ringlet_reader *reader, int newest_version) {
    reader->newest_version = newest_version < 2 ? 1 : 2;
}

ringlet_status ringlet_next_stream(ringlet_reader *reader, ringlet_stream *stream) {
    rl_page page;
    skip_stream(reader);
    if (!find_page(reader, &page) || !open_stream(reader, page)) return reader->refusal ? reader->refusal : RINGLET_END;

    /* Only the last page tells the length, so a copy of the reader runs ahead. */
    ringlet_reader scout = *reader;
    skip_stream(&scout);
    reader->damage = scout.damage;
    reader->refusal = scout.refusal;
    if (reader->refusal) return reader->refusal;
    reader->stream.samples = scout.stream.samples;
    *stream = scout.stream;
    return RINGLET_OK;
}

ringlet_status ringlet_next_packet(ringlet_reader *reader, ringlet_bytes *packet) {
    *packet = (ringlet_bytes){NULL, 0};
    while (reader->gap == 0 && reader->lacing.size == 0) {
        if (!reader->is_open || !advance(reader)) return RINGLET_END;
    }
    if (reader->gap > 0) {
        reader->gap--;
    } else {
        *packet = rl_unlace_packet(&reader->lacing, &reader->body);
    }
    return RINGLET_OK;
}
