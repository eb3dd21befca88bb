/* What a file's name says that it holds. */
#ifndef RINGLET_FORMATS_H
#define RINGLET_FORMATS_H

typedef enum { UNKNOWN_FORMAT, WAV_FORMAT, RLT_FORMAT, OTHER_AUDIO_FORMAT } file_format;

file_format format_named_by(const char *path);

#endif
