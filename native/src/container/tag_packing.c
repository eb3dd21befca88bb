/* A writer's tags, in the order and the spelling that Python gives them. */
#include "container.h"

enum { DEFINED_TAGS = 3, ENTRY_SIZE_BYTES = 2 };
enum { CHAPTER_NUMBER_AT = sizeof "chapter" - 1, FEWEST_CHAPTER_DIGITS = 3, MOST_CHAPTER_DIGITS = 9 };

#define LITERAL(text)                                                                                                  \
    { (const uint8_t *)(text), sizeof(text) - 1 }

// A static table of pointers would need relocating, and so would not be read-only data.
static ringlet_bytes defined_name(size_t index) {
    const ringlet_bytes title = LITERAL("title"), artist = LITERAL("artist"), comment = LITERAL("comment");
    return index == 0 ? title : index == 1 ? artist : comment;
}

static uint8_t capital(uint8_t c) { return c >= 'a' && c <= 'z' ? (uint8_t)(c - 'a' + 'A') : c; }

static bool is_same_name(ringlet_bytes one, ringlet_bytes other) {
    if (one.size != other.size) return false;
    for (size_t i = 0; i < one.size; i++) {
        if (capital(one.data[i]) != capital(other.data[i])) return false;
    }
    return true;
}

static bool is_defined_name(ringlet_bytes name) {
    for (size_t i = 0; i < DEFINED_TAGS; i++) {
        if (is_same_name(name, defined_name(i))) return true;
    }
    return false;
}

static size_t leading_digits(ringlet_bytes text) {
    size_t count = 0;
    while (count < text.size && text.data[count] >= '0' && text.data[count] <= '9') count++;
    return count;
}

/* How much of a name is CHAPTER and a number, or 0. */
static size_t chapter_prefix(ringlet_bytes name) {
    const ringlet_bytes chapter = LITERAL("chapter"), start = {name.data, CHAPTER_NUMBER_AT};
    if (name.size < CHAPTER_NUMBER_AT || !is_same_name(start, chapter)) return 0;
    const size_t digits = leading_digits(after(name, CHAPTER_NUMBER_AT));
    return digits >= FEWEST_CHAPTER_DIGITS && digits <= MOST_CHAPTER_DIGITS ? CHAPTER_NUMBER_AT + digits : 0;
}

/* HH:MM:SS.mmm, with more digits for the hours if they need them. */
static bool is_chapter_time(ringlet_bytes text) {
    static const char HIGHEST[] = ":59:59.999", LOWEST[] = ":00:00.000";
    const size_t hours = leading_digits(text);
    if (hours < 2 || (hours > 2 && text.data[0] == '0') || text.size - hours != sizeof HIGHEST - 1) return false;
    for (size_t i = 0; hours + i < text.size; i++) {
        if (text.data[hours + i] < LOWEST[i] || text.data[hours + i] > HIGHEST[i]) return false;
    }
    return true;
}

/* The options' three fields come first, and then their list. */
static ringlet_tag given_tag(const ringlet_writer_options *options, size_t index) {
    const ringlet_bytes fields[DEFINED_TAGS] = {options->title, options->artist, options->comment};
    return index < DEFINED_TAGS ? (ringlet_tag){defined_name(index), fields[index]}
                                : options->tags[index - DEFINED_TAGS];
}

/* The three defined tags are shortened, to whole characters, so that they always fit. */
static size_t kept_size(ringlet_tag tag) {
    if (tag.value.size <= RL_LONGEST_TAG || !is_defined_name(tag.name)) return tag.value.size;
    size_t kept = RL_LONGEST_TAG;
    while (tag.value.data[kept] >> 6 == 2) kept--;
    return kept;
}

static bool is_repeated(const ringlet_writer_options *options, size_t index) {
    const ringlet_bytes name = given_tag(options, index).name;
    while (index-- > 0) {
        const ringlet_tag earlier = given_tag(options, index);
        if (earlier.value.size > 0 && is_same_name(earlier.name, name)) return true;
    }
    return false;
}

ringlet_status rl_check_tags(const ringlet_writer_options *options) {
    size_t size = MAGIC_SIZE;
    for (size_t i = 0; i < DEFINED_TAGS + options->tag_count; i++) {
        const ringlet_tag tag = given_tag(options, i);
        if (!rl_is_tag_name(tag.name)) return RINGLET_BAD_TAG_NAME;
        if (!rl_is_utf8(tag.value)) return RINGLET_BAD_TEXT;
        if (tag.value.size == 0) continue;
        if (is_repeated(options, i)) return RINGLET_REPEATED_TAG;
        if (chapter_prefix(tag.name) == tag.name.size && !is_chapter_time(tag.value)) return RINGLET_BAD_CHAPTER;
        size += ENTRY_SIZE_BYTES + tag.name.size + 1 + kept_size(tag);
        if (size > MOST_TAGS_SIZE) return RINGLET_TOO_MANY_TAGS;
    }
    return RINGLET_OK;
}

/* Returns the entry's size, which is 0 for an empty value. */
static size_t pack_tag(ringlet_tag tag, uint8_t *entry) {
    if (tag.value.size == 0) return 0;
    const size_t kept = kept_size(tag), size = tag.name.size + 1 + kept;
    const bool is_chapter = chapter_prefix(tag.name) > 0;
    uint8_t *text = entry + ENTRY_SIZE_BYTES;
    put_little_endian(entry, size, ENTRY_SIZE_BYTES);
    for (size_t i = 0; i < tag.name.size; i++) *text++ = is_chapter ? capital(tag.name.data[i]) : tag.name.data[i];
    *text++ = '=';
    copy_bytes(text, tag.value.data, kept);
    return ENTRY_SIZE_BYTES + size;
}

size_t rl_pack_tags(const ringlet_writer_options *options, uint8_t packet[MOST_TAGS_SIZE]) {
    size_t size = MAGIC_SIZE;
    copy_bytes(packet, TAGS_MAGIC, MAGIC_SIZE);
    for (size_t defined = 0; defined < DEFINED_TAGS; defined++) {
        const ringlet_bytes name = defined_name(defined);
        for (size_t i = 0; i < DEFINED_TAGS + options->tag_count; i++) {
            const ringlet_tag tag = given_tag(options, i);
            if (is_same_name(tag.name, name)) size += pack_tag((ringlet_tag){name, tag.value}, packet + size);
        }
    }
    for (size_t i = 0; i < options->tag_count; i++) {
        if (!is_defined_name(options->tags[i].name)) size += pack_tag(options->tags[i], packet + size);
    }
    return size;
}
