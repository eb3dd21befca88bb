// The checked build: an index or a slice outside its array ends the program, and names the line of Python.

#include <stdio.h>
#include <stdlib.h>

// Give `start`, if `count` elements from there lie among `length`.
INLINED int64_t checked(int64_t start, int64_t count, int64_t length, const char *place) {
    if (start >= 0 && count >= 0 && start + count <= length) return start;
    fprintf(stderr, "%s: elements %lld to %lld are outside an array of %lld\n", place, (long long)start,
            (long long)(start + count - 1), (long long)length);
    abort();
}
