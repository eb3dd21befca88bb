/* "Pages" in docs/container.md. */
#include "container.h"

static const uint32_t CRC_TABLE[] = {RL_CRC_TABLE};

bool rl_is_capture(ringlet_bytes file, size_t offset) {
    return offset < file.size && starts_with(after(file, offset), CAPTURE, sizeof CAPTURE);
}

bool rl_page_at(ringlet_bytes file, size_t offset, rl_page *page) {
    if (!rl_is_capture(file, offset) || file.size - offset < LACING_AT) return false;
    const uint8_t *fields = file.data + offset, *lacing = fields + LACING_AT;
    const size_t segments = fields[SEGMENTS_AT];
    if (file.size - offset - LACING_AT < segments) return false;
    *page = (rl_page){.offset = offset,
                      .end = offset + LACING_AT + segments,
                      .flags = fields[FLAGS_AT],
                      .granule = little_endian(fields + GRANULE_AT, 8),
                      .serial = (uint32_t)little_endian(fields + SERIAL_AT, 4),
                      .sequence = (uint32_t)little_endian(fields + SEQUENCE_AT, 4),
                      .spans =
                          (fields[FLAGS_AT] & CONTINUED_FLAG) || (segments > 0 && lacing[segments - 1] == FULL_SEGMENT),
                      .lacing = {lacing, 0},
                      .body = lacing + segments};
    for (size_t i = 0; i < segments; i++) {
        page->end += lacing[i];
        if (lacing[i] < FULL_SEGMENT && page->end <= file.size) {
            page->packets++;
            page->lacing.size = i + 1;
        }
    }
    return true;
}

uint32_t rl_continue_checksum(uint32_t crc, ringlet_bytes bytes) {
    for (size_t i = 0; i < bytes.size; i++) crc = crc << 8 ^ CRC_TABLE[crc >> 24 ^ bytes.data[i]];
    return crc;
}

uint32_t rl_checksum(const uint8_t *page, size_t size) {
    static const uint8_t BLANK[SEGMENTS_AT - CHECKSUM_AT] = {0};
    uint32_t crc = rl_continue_checksum(0, (ringlet_bytes){page, CHECKSUM_AT});
    crc = rl_continue_checksum(crc, (ringlet_bytes){BLANK, sizeof BLANK});
    return rl_continue_checksum(crc, after((ringlet_bytes){page, size}, SEGMENTS_AT));
}

bool rl_good_page_at(ringlet_bytes file, size_t offset, rl_page *page) {
    if (!rl_page_at(file, offset, page) || page->end > file.size) return false;
    const uint8_t *start = file.data + offset;
    return rl_checksum(start, page->end - offset) == little_endian(start + CHECKSUM_AT, 4);
}

ringlet_bytes rl_unlace_packet(ringlet_bytes *lacing, const uint8_t **body) {
    ringlet_bytes packet = {*body, 0};
    for (uint8_t segment = FULL_SEGMENT; segment == FULL_SEGMENT && lacing->size > 0; *lacing = after(*lacing, 1)) {
        segment = lacing->data[0];
        packet.size += segment;
    }
    *body += packet.size;
    return packet;
}
