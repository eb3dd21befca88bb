# The C library. docs/native.md lists the targets. Most of its C is made from the Python kernels, into $(BUILD).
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
# AVX2=no builds only the baseline kernels. CHECKED=yes makes them test every index, for which they need stdio.
AVX2 ?= yes
CHECKED ?= no

BUILD := $(OUT)/build
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../pyproject.toml)
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
C99 := -std=c99 -ffp-contract=off -fno-math-errno $(WARNINGS) -Iinclude -Isrc -I$(BUILD)
OPUS_CFLAGS = $$(pkg-config --cflags opus | sed 's/-I/-isystem /g')
POSIX := -D_XOPEN_SOURCE=700

PYTHON_SOURCES := $(shell find ../codec ../bitstream ../translator scripts -name built -prune -o \
	\( -name '*.py' -o -name '*.txt' -o -name '*.h' \) -print)
GENERATED_SOURCES := $(BUILD)/kernels.c $(BUILD)/tables.c $(BUILD)/weights.c
GENERATED_HEADERS := $(BUILD)/kernels.h $(BUILD)/constants.h
GENERATED := $(GENERATED_SOURCES) $(GENERATED_HEADERS)
SOURCES := $(sort $(wildcard src/*.c src/*/*.c))
HEADERS := $(wildcard include/*.h src/*.h src/*/*.h)
OBJECTS := $(GENERATED_SOURCES:.c=.o) $(SOURCES:src/%.c=$(BUILD)/src/%.o)
PROGRAMS := $(OUT)/ringlet-decode $(OUT)/ringlet-encode
PROGRAM_HELPERS := $(foreach name,formats input messages output paths,programs/$(name).c programs/$(name).h)
DROP_IN := $(OUT)/ringlet.c $(OUT)/ringlet.h

# On x86-64 the kernels are compiled again for AVX2, unless the flags have already chosen it or plain C.
TARGET_MACROS := $(shell $(CC) $(CPPFLAGS) $(CFLAGS) -dM -E - < /dev/null 2> /dev/null)
ifeq ($(AVX2) $(filter __x86_64__ __AVX2__ RL_PLAIN_C,$(TARGET_MACROS)),yes __x86_64__)
DISPATCH := -DRL_WITH_AVX2
OBJECTS := $(BUILD)/kernels_avx2.o $(BUILD)/cpu.o $(OBJECTS)
endif

# With a section to each function and table, a program that is linked statically can leave out what it does not use.
COMPILE = $(CC) $(C99) $(DISPATCH) -fPIC -fvisibility=hidden -ffunction-sections -fdata-sections $(CPPFLAGS) $(CFLAGS) \
	-c $< -o $@
LINK = $(CC) $(C99) $(POSIX) $(CPPFLAGS) $(CFLAGS) $(DROP_UNUSED) $(LDFLAGS) $(filter %.c %.a,$^) -lm -o $@

# The number in the shared library's name rises whenever a struct in the header changes.
ifeq ($(shell uname),Darwin)
SHARED := libringlet.dylib
SONAME := libringlet.1.dylib
SHARED_FLAGS := -dynamiclib -install_name $(LIBDIR)/$(SONAME)
DROP_UNUSED := -Wl,-dead_strip
else
SHARED := libringlet.so
SONAME := libringlet.so.1
SHARED_FLAGS := -shared -Wl,-soname,$(SONAME)
DROP_UNUSED := -Wl,--gc-sections
endif

.PHONY: all wasm lint install uninstall clean
.DELETE_ON_ERROR:

all: $(OUT)/libringlet.a $(OUT)/$(SHARED) $(PROGRAMS) $(DROP_IN)

# The generator rewrites only the files that change, so one stamp stands for them all.
$(GENERATED): $(BUILD)/generated ;
$(BUILD)/generated: $(PYTHON_SOURCES) $(WEIGHTS)
	@mkdir -p $(@D)
	$(PYTHON) scripts/with_numpy.py $(BUILD)/python native.scripts.generate $(abspath $(WEIGHTS) $(BUILD)) \
		$(if $(filter yes,$(CHECKED)),--checked)
	@touch $@

# The kernels compare so much that a fuzzer which traced it would crawl.
$(BUILD)/kernels.o: COMPILE += $(if $(findstring fuzzer,$(CFLAGS)),-fno-sanitize-coverage=trace-cmp)

$(BUILD)/kernels.o $(BUILD)/tables.o: %.o: %.c $(BUILD)/kernels.h
	$(COMPILE)

$(BUILD)/kernels_avx2.o: $(BUILD)/kernels.c $(BUILD)/kernels.h
	$(COMPILE) -mavx2 -mfma -mbmi -mbmi2 -mlzcnt -DRL_AS_AVX2

$(BUILD)/cpu.o: ../translator/c/cpu.c $(BUILD)/kernels.h
	$(COMPILE)

$(BUILD)/weights.o: $(BUILD)/weights.c include/ringlet.h
	$(COMPILE)

$(BUILD)/src/%.o: src/%.c $(HEADERS) $(GENERATED_HEADERS)
	@mkdir -p $(@D)
	$(COMPILE)

$(OUT)/libringlet.a: $(OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

$(OUT)/$(SHARED): $(OBJECTS)
	$(CC) $(SHARED_FLAGS) $(CFLAGS) $(DROP_UNUSED) $(LDFLAGS) $^ -lm -o $(OUT)/$(SONAME)
	ln -sf $(SONAME) $@

$(OUT)/ringlet.c: $(GENERATED) $(SOURCES) $(HEADERS) scripts/amalgamate.py
	$(PYTHON) scripts/amalgamate.py $(filter-out include/% %.py,$^) > $@

$(OUT)/ringlet.h: include/ringlet.h
	@mkdir -p $(@D)
	cp $< $@

$(OUT)/ringlet-decode: programs/decode.c $(PROGRAM_HELPERS) $(OUT)/libringlet.a
	$(LINK)

$(OUT)/ringlet-encode: programs/encode.c programs/wav_reader.c programs/wav_reader.h $(PROGRAM_HELPERS) $(OUT)/libringlet.a
	$(LINK)

$(BUILD)/benchmark: programs/benchmark.c $(PROGRAM_HELPERS) $(OUT)/libringlet.a
	$(LINK) $(OPUS_CFLAGS) $$(pkg-config --libs opus)

$(BUILD)/sizes: programs/sizes.c $(PROGRAM_HELPERS) $(OUT)/libringlet.a
	$(LINK) -pthread

# This takes CC=clang and CFLAGS with -fsanitize=fuzzer-no-link.
$(BUILD)/fuzz-%: fuzz/%.c fuzz/fuzz.h $(OUT)/libringlet.a
	$(LINK) -fsanitize=fuzzer

# zig makes the smaller module. The stack comes first, as zig puts it unasked, so that an overflow traps; and memory ends
# at 2 GB, so that JavaScript sees no negative address. With no C library, clang 14's UINT16_MAX is unsigned.
ZIG_WASM := $(PYTHON) -m ziglang cc -target wasm32-freestanding -mcpu=mvp -g0
CLANG_WASM := $(CLANG) --target=wasm32 -Wl,--stack-first
WASM_CC ?= $(if $(shell $(PYTHON) -m ziglang version 2> /dev/null),$(ZIG_WASM),$(CLANG_WASM))
WASM_FEATURES := -msimd128 -mbulk-memory -msign-ext -mnontrapping-fptoint
$(BUILD)/ringlet.wasm: $(filter-out %/weights.c,$(GENERATED)) $(SOURCES) $(HEADERS) $(wildcard wasm/*.[ch])
	$(WASM_CC) $(C99) $(WASM_FEATURES) -O3 -Werror -Wno-sign-compare -nostdlib $(filter %.c,$^) -o $@ \
		-Wl,--no-entry,--strip-all,-z,stack-size=524288,--max-memory=2147483648,--export=__heap_base

# One file is easier to copy, so the modules are joined. They lose their imports, and all but the last their exports.
INNER_MODULES := $(filter-out %/index.mjs,$(sort $(wildcard wasm/module/*.mjs)))
$(BUILD)/ringlet.mjs: $(INNER_MODULES) wasm/module/index.mjs
	@mkdir -p $(@D)
	echo '// The Ringlet speech codec for browsers and Node.js. It finds ringlet.wasm beside this file.' > $@
	echo '// Generated from native/wasm/module/ by `make -C native wasm`. Do not edit: change those files.' >> $@
	for module in $(INNER_MODULES); do echo; sed '/^import /d; /@import /d; s/^export //' $$module; done >> $@
	(echo; sed '/^import /d' wasm/module/index.mjs) >> $@

wasm: $(BUILD)/ringlet.wasm $(BUILD)/ringlet.mjs
	install -m 644 $^ ../tools/player

lint: $(GENERATED)
	clang-format --dry-run -Werror $(SOURCES) $(HEADERS) $(wildcard programs/*.[ch] fuzz/*.[ch] wasm/*.[ch])
	clang-tidy --quiet $(SOURCES) $(wildcard programs/*.c fuzz/*.c) -- $(C99) $(POSIX) $(OPUS_CFLAGS) -DRL_WITH_AVX2
	clang-tidy --quiet $(wildcard wasm/*.c) -- $(C99) --target=wasm32 $(WASM_FEATURES)

install: all
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig"
	install -m 755 $(PROGRAMS) "$(DESTDIR)$(BINDIR)"
	install -m 644 include/ringlet.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(OUT)/libringlet.a $(OUT)/$(SONAME) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/$(SHARED)"
	sed 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|@VERSION@|$(VERSION)|' ringlet.pc.in \
		> "$(DESTDIR)$(LIBDIR)/pkgconfig/ringlet.pc"

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/ringlet-decode" "$(DESTDIR)$(BINDIR)/ringlet-encode" "$(DESTDIR)$(INCLUDEDIR)/ringlet.h"
	for name in libringlet.a $(SHARED) $(SONAME) pkgconfig/ringlet.pc; do rm -f "$(DESTDIR)$(LIBDIR)/$$name"; done

clean:
	rm -rf $(BUILD) $(OUT)/libringlet.* $(PROGRAMS) $(DROP_IN)
