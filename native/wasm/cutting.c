/* A file to one with shorter packets. */
#include "container/container.h"
#include "exports.h"

/* That of the page which the reader has just taken, if it closed the stream. Otherwise the stream is truncated. */
static int64_t final_granule(const ringlet_reader *reader, const ringlet_stream *stream) {
    rl_page page;
    for (size_t offset = reader->offset; offset-- > 0;) {
        if (!rl_good_page_at(reader->file, offset, &page)) continue;
        const bool is_last = page.flags & LAST_FLAG && page.end == reader->offset && page.serial == reader->serial &&
                             page.sequence == reader->sequence;
        if (is_last) return (int64_t)page.granule;
        break;
    }
    return granule_of(stream);
}

static void cut_stream(rl_page_writer *pages, ringlet_reader *reader, const ringlet_stream *stream, size_t most_bytes) {
    rl_start_copy(pages, stream, output_page, NULL);
    for (int64_t count = 0; stream->samples > 0 && count < stream->packets; count++) {
        ringlet_bytes packet;
        ringlet_next_packet(reader, &packet);
        if (packet.size > most_bytes) packet.size = most_bytes;
        rl_write_packet(pages, packet);
    }
    rl_finish_pages(pages, stream->samples > 0 ? final_granule(reader, stream) - skipped_by(stream) : 0);
}

EXPORT(size_t, cutter_size, (void)) { return sizeof(rl_page_writer); }

EXPORT(ringlet_status, cut_file, (rl_page_writer * pages, const uint8_t *data, size_t size, size_t most_bytes)) {
    ringlet_reader reader;
    ringlet_stream stream;
    ringlet_status status;
    ringlet_reader_init(&reader, (ringlet_bytes){data, size});
    ringlet_reader_accept(&reader, 2);
    while ((status = ringlet_next_stream(&reader, &stream)) == RINGLET_OK) {
        cut_stream(pages, &reader, &stream, most_bytes < RL_LONGEST_PACKET ? most_bytes : RL_LONGEST_PACKET);
    }
    return status;
}
