#include "library.h"

#define QUOTED(words) #words
#define TEXT_OF(constant) QUOTED(constant)
#define KBPS_RANGE(band) TEXT_OF(RL_LEAST_##band##_KBPS) " to " TEXT_OF(RL_MOST_##band##_KBPS) " kb/s"

const char *ringlet_status_text(ringlet_status status) {
    switch (status) {
    case RINGLET_OK: return "no error";
    case RINGLET_END: return "there is no more to read";
    case RINGLET_BAD_RATE: return "the coded rate must be 8000 or 16000 Hz";
    case RINGLET_NOT_RINGLET: return "this is not a Ringlet stream";
    case RINGLET_UNKNOWN_VERSION: return "the stream's format version is not one that this program reads";
    case RINGLET_BAD_HEADER: return "the stream's header is damaged, cut short or invalid";
    case RINGLET_BAD_PAGE: return "a page of the stream is malformed, or contradicts the pages before it";
    case RINGLET_TOO_DAMAGED: return "the stream is too damaged to read";
    case RINGLET_BAD_WEIGHTS: return "these are not the weights of this version's enhancer";
    case RINGLET_BAD_CARD_RATE: return "the sample rate must be " RL_CARD_RATES_TEXT " Hz";
    case RINGLET_BAD_BAND: return "the band must be narrow, wide or full";
    case RINGLET_BAD_KBPS:
        return "the bit rate must be " KBPS_RANGE(NARROW_1) " for narrowband speech, and " KBPS_RANGE(
            WIDE_1) " for wideband";
    case RINGLET_BAD_FORMAT_2_KBPS:
        return "the bit rate for each channel must be " KBPS_RANGE(NARROW_2) " in the narrow band, " KBPS_RANGE(
            WIDE_2) " in the wide, and " KBPS_RANGE(FULL_2) " in the full";
    case RINGLET_BAD_EFFORT: return "the effort must be 1 to " TEXT_OF(RL_MAX_EFFORT);
    case RINGLET_BAD_MAX_BYTES:
        return "the cap on packet size must be " TEXT_OF(RL_SMALLEST_CAP) " bytes or more, for each frame and channel";
    case RINGLET_BAD_REDUNDANCY: return "redundancy must be 0 to half the bit rate";
    case RINGLET_FIXED_OPTION: return "only kbps, redundancy, reach, packet_ms, max_bytes and dtx can change in a call";
    case RINGLET_BAD_CHANNELS: return "the source must have 1 to 65535 channels";
    case RINGLET_BAD_TEXT: return "tags must be text in UTF-8";
    case RINGLET_WRITE_FAILED: return "the file could not be written";
    case RINGLET_BAD_CODED_CHANNELS: return "the number of channels must be 1 or 2";
    case RINGLET_BAD_PACKET_MS: return "a packet must last 20, 40, 60, 80, 100 or 120 ms";
    case RINGLET_BAD_REACH: return "the reach must be 0 to " TEXT_OF(RL_LONGEST_REACH) " s";
    case RINGLET_BAD_VERSION: return "the format's version must be 1 or 2";
    case RINGLET_NEEDS_FORMAT_2:
        return "format 1 has no full band, stereo, long packets or reach: those take version 2";
    case RINGLET_BAD_TAG_NAME:
        return "a tag's name must be ASCII letters, digits and underscores, and not only underscores";
    case RINGLET_REPEATED_TAG: return "two tags have the same name";
    case RINGLET_BAD_CHAPTER: return "a chapter's start must be written as HH:MM:SS.mmm";
    case RINGLET_TOO_MANY_TAGS: return "the tags and chapters must fit in 65 kB";
    }
    return "unknown status";
}

const char *ringlet_damage_text(unsigned bit) {
    switch (bit) {
    case RINGLET_STRAY_BYTES: return "bytes that are corrupt or belong to no stream are ignored";
    case RINGLET_LOST_PAGES: return "pages are missing, and any audio in them is concealed";
    case RINGLET_TRUNCATED: return "a stream ends early";
    case RINGLET_BAD_TAGS: return "malformed tags are ignored";
    default: return "unknown damage";
    }
}
