/* "Tags" in docs/container.md. */
#include "container.h"

bool rl_is_tag_name(ringlet_bytes name) {
    bool has_letter_or_digit = false;
    for (size_t i = 0; i < name.size; i++) {
        const uint8_t c = name.data[i];
        if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9')) {
            has_letter_or_digit = true;
        } else if (c != '_') {
            return false;
        }
    }
    return has_letter_or_digit;
}

/* The size of the UTF-8 character at the front, or 0 if there is none. */
static size_t character_size(ringlet_bytes text) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t lead = text.data[0];
    if (lead < 0x80) return 1;
    const size_t size = 2 + (size_t)(lead >= 0xE0) + (size_t)(lead >= 0xF0);
    if (lead < 0xC0 || lead >= 0xF8 || size > text.size) return 0;
    uint32_t code = lead & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if (text.data[i] >> 6 != 2) return 0;
        code = code << 6 | (text.data[i] & 0x3FU);
    }
    const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least[size] && code <= 0x10FFFF && !is_surrogate ? size : 0;
}

bool rl_is_utf8(ringlet_bytes text) {
    while (text.size > 0) {
        const size_t size = character_size(text);
        if (size == 0) return false;
        text = after(text, size);
    }
    return true;
}

ringlet_status ringlet_next_tag(ringlet_bytes *tags, ringlet_bytes *name, ringlet_bytes *value) {
    if (tags->size < 2) return RINGLET_END;
    const ringlet_bytes entry = {tags->data + 2, (size_t)little_endian(tags->data, 2)};
    if (entry.size > tags->size - 2) return RINGLET_END;
    size_t equals = 0;
    while (equals < entry.size && entry.data[equals] != '=') equals++;
    if (equals == entry.size) return RINGLET_END;
    *name = (ringlet_bytes){entry.data, equals};
    *value = after(entry, equals + 1);
    *tags = after(*tags, 2 + entry.size);
    return RINGLET_OK;
}

bool rl_read_tags(ringlet_bytes packet, ringlet_bytes *tags) {
    if (!starts_with(packet, TAGS_MAGIC, MAGIC_SIZE)) return false;
    ringlet_bytes rest = after(packet, MAGIC_SIZE), name, value;
    while (rest.size > 0) {
        if (ringlet_next_tag(&rest, &name, &value) != RINGLET_OK || !rl_is_tag_name(name) || !rl_is_utf8(value))
            return false;
    }
    *tags = after(packet, MAGIC_SIZE);
    return true;
}
