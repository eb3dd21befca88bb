#include "ringlet.h"

const char *ringlet_status_text(ringlet_status status) {
    switch (status) {
    case RINGLET_OK: return "no error";
    case RINGLET_END: return "there is no more to read";
    case RINGLET_BAD_RATE: return "the coded rate must be 8000 or 16000 Hz";
    case RINGLET_NOT_RINGLET: return "this is not a Ringlet stream";
    case RINGLET_UNKNOWN_VERSION: return "the stream's format version is not 1, the only one that this decoder reads";
    case RINGLET_BAD_HEADER: return "the stream's header is damaged, cut short or invalid";
    case RINGLET_BAD_PAGE: return "a page of the stream is malformed, or contradicts the pages before it";
    case RINGLET_TOO_DAMAGED: return "the stream is too damaged to read";
    case RINGLET_BAD_WEIGHTS: return "these are not the weights of this version's enhancer";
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
