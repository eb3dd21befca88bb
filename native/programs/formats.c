#include "formats.h"

#include "paths.h"

#include <stddef.h>

static const char *const WAV_EXTENSIONS[] = {".wav", ".wave", NULL};
static const char *const RLT_EXTENSIONS[] = {".rlt", NULL};
static const char *const OTHER_EXTENSIONS[] = {
    ".3gp",  ".aac",  ".ac3", ".aif", ".aifc", ".aiff", ".al",   ".alaw", ".amr", ".ape",  ".au",  ".awb", ".caf",
    ".flac", ".g722", ".gsm", ".m4a", ".m4b",  ".mka",  ".mkv",  ".mov",  ".mp2", ".mp3",  ".mp4", ".oga", ".ogg",
    ".opus", ".rf64", ".snd", ".sph", ".spx",  ".ul",   ".ulaw", ".vox",  ".w64", ".webm", ".wma", ".wv",  NULL};

file_format format_named_by(const char *path) {
    if (has_extension(path, WAV_EXTENSIONS)) return WAV_FORMAT;
    if (has_extension(path, RLT_EXTENSIONS)) return RLT_FORMAT;
    return has_extension(path, OTHER_EXTENSIONS) ? OTHER_AUDIO_FORMAT : UNKNOWN_FORMAT;
}
