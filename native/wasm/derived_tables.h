#ifndef RINGLET_DERIVED_TABLES_H
#define RINGLET_DERIVED_TABLES_H

#include <stdint.h>

/* Fill in the tables of one band, unless that has been done. */
void derive_tables(int32_t rate);

#endif
