/* The C files here are what module/ calls: the library's functions, with plain numbers in place of its structs.
 *
 * JavaScript allocates every object. It runs one call at a time, so the globals here serve as further arguments. */
#ifndef RINGLET_EXPORTS_H
#define RINGLET_EXPORTS_H

#include "ringlet.h"

#define EXPORT(type, name, parameters)                                                                                 \
    __attribute__((export_name(#name))) type name parameters;                                                          \
    type name parameters

/* Packets and the pages of files both leave through this. */
__attribute__((import_module("ringlet"), import_name("output"))) void output(const uint8_t *data, size_t size);

#endif
