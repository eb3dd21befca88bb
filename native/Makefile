# The C decoder. docs/native.md lists the targets. Python's standard library is needed, to generate the tables.
PYTHON ?= python3
CLANG ?= clang
CFLAGS ?= -O3
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
WEIGHTS ?= ../codec/enhancer/weights.f16
# Where the libraries and programs go. Builds with different flags each need their own.
OUT ?= .

BUILD := $(OUT)/build
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../pyproject.toml)
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
C99 := -std=c99 -ffp-contract=fast $(WARNINGS) -Iinclude -Isrc
OPUS_CFLAGS = $$(pkg-config --cflags opus | sed 's/-I/-isystem /g')
POSIX := -D_XOPEN_SOURCE=700
SOURCES := $(sort $(wildcard src/*.c src/*/*.c))
HEADERS := $(wildcard include/*.h src/*.h src/*/*.h)
PROGRAM_HELPERS := $(foreach name,input messages output paths,programs/$(name).c programs/$(name).h)
OBJECTS := $(SOURCES:src/%.c=$(BUILD)/%.o) $(BUILD)/tables.o $(BUILD)/weights.o
COMPILE = $(CC) $(C99) -fPIC -fvisibility=hidden $(CPPFLAGS) $(CFLAGS) -c $< -o $@
LINK = $(CC) $(C99) $(POSIX) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(filter %.c %.a,$^) -o $@

# The number in the shared library's name rises whenever a struct in the header changes.
ifeq ($(shell uname),Darwin)
SHARED := libringlet.dylib
SONAME := libringlet.0.dylib
SHARED_FLAGS := -dynamiclib -install_name $(LIBDIR)/$(SONAME)
else
SHARED := libringlet.so
SONAME := libringlet.so.0
SHARED_FLAGS := -shared -Wl,-soname,$(SONAME)
endif

.PHONY: all wasm lint install uninstall clean
.DELETE_ON_ERROR:

all: $(OUT)/libringlet.a $(OUT)/$(SHARED) $(OUT)/ringlet-decode

$(BUILD)/tables.c: $(wildcard ../codec/tables/*/*.txt ../tools/plain_decoder/*.py) ../tools/native/tables.py
	@mkdir -p $(@D)
	(cd .. && $(PYTHON) -B -m tools.native.tables) > $@

$(BUILD)/weights.c: $(WEIGHTS) ../tools/native/weights.py
	@mkdir -p $(@D)
	$(PYTHON) ../tools/native/weights.py $< > $@

$(BUILD)/tables.o $(BUILD)/weights.o: %.o: %.c $(HEADERS)
	$(COMPILE)

$(BUILD)/%.o: src/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(COMPILE)

$(OUT)/libringlet.a: $(OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

$(OUT)/$(SHARED): $(OBJECTS)
	$(CC) $(SHARED_FLAGS) $(CFLAGS) $(LDFLAGS) $^ -o $(OUT)/$(SONAME)
	ln -sf $(SONAME) $@

$(OUT)/ringlet-decode: programs/decode.c $(PROGRAM_HELPERS) $(OUT)/libringlet.a
	$(LINK)

$(BUILD)/benchmark: programs/benchmark.c $(PROGRAM_HELPERS) $(OUT)/libringlet.a
	$(LINK) $(OPUS_CFLAGS) $$(pkg-config --libs opus)

# This takes CC=clang and CFLAGS with -fsanitize=fuzzer-no-link.
$(BUILD)/fuzz-%: fuzz/%.c fuzz/fuzz.h $(OUT)/libringlet.a
	$(LINK) -fsanitize=fuzzer

WASM_FLAGS := --target=wasm32 -nostdlib -msimd128 -mbulk-memory -DDERIVE_AT_START
$(BUILD)/ringlet.wasm: $(SOURCES) $(BUILD)/tables.c $(wildcard wasm/*.[ch]) $(HEADERS)
	$(CLANG) $(C99) $(WASM_FLAGS) -O3 -Werror $(filter %.c,$^) -o $@ \
		-Wl,--no-entry,--strip-all,--stack-first,-z,stack-size=262144,--export=__heap_base

wasm: $(BUILD)/ringlet.wasm
	install -m 644 $< ../tools/player/ringlet.wasm

lint:
	clang-format --dry-run -Werror $(SOURCES) $(HEADERS) $(wildcard programs/*.[ch] fuzz/*.[ch] wasm/*.[ch])
	clang-tidy --quiet $(SOURCES) $(wildcard programs/*.c fuzz/*.c) -- $(C99) $(POSIX) $(OPUS_CFLAGS)
	clang-tidy --quiet $(wildcard wasm/*.c) -- $(C99) $(filter-out -nostdlib,$(WASM_FLAGS))

install: all
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig"
	install -m 755 $(OUT)/ringlet-decode "$(DESTDIR)$(BINDIR)"
	install -m 644 include/ringlet.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(OUT)/libringlet.a $(OUT)/$(SONAME) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/$(SHARED)"
	sed 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|@VERSION@|$(VERSION)|' ringlet.pc.in \
		> "$(DESTDIR)$(LIBDIR)/pkgconfig/ringlet.pc"

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/ringlet-decode" "$(DESTDIR)$(INCLUDEDIR)/ringlet.h"
	for name in libringlet.a $(SHARED) $(SONAME) pkgconfig/ringlet.pc; do rm -f "$(DESTDIR)$(LIBDIR)/$$name"; done

clean:
	rm -rf $(BUILD) $(OUT)/libringlet.* $(OUT)/ringlet-decode
