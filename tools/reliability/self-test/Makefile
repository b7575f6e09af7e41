# Runs in a copy of src/. The units that include R's headers are compiled, but not linked.
self-test.exe:

include Makevars
CPPFLAGS = $(PKG_CPPFLAGS) $(INCLUDES)
LEVEL = -O2
CXXFLAGS = -std=gnu++17 $(LEVEL) -Wall -Wextra -pedantic -Werror
TESTS = $(patsubst %.cpp,%.o,$(wildcard ../self-test/*.cpp))
BINDINGS = units/armadillo.o units/bindings.o
CORE = $(filter-out $(BINDINGS),$(OBJECTS))

# A thread on macOS has only 512 KB of stack. The cast is in the generated table of routines.
$(CORE): CXXFLAGS += -Wframe-larger-than=65536
$(TESTS): CXXFLAGS += -include math/unfused.h
$(BINDINGS): CXXFLAGS += -DR_NO_REMAP -Wno-cast-function-type

ifdef QUICK
$(TESTS) $(filter-out units/foundations.o,$(filter units/%,$(CORE))): LEVEL = -O0
$(BINDINGS): LEVEL = -fsyntax-only
endif

# Debian has patched its MinGW to write no aligned wide moves. To test buffon's own remedy, every
# move is made an aligned one before the assembler sees it.
ifneq (,$(findstring mingw,$(CXX)))
simd/path-avx%.o: simd/path-avx%.cpp
	$(COMPILE.cpp) -S -o $@.s $<
	sed -E -i 's/^\tvmov(dq)?u(p[sd]|32|64)?\t/\tvmov\1a\2\t/' $@.s
	$(CXX) -c -o $@ $@.s
endif

self-test.exe: $(TESTS) $(CORE)
	$(CXX) $(LDFLAGS) -o $@ $^ -pthread

bindings: $(BINDINGS)
.PHONY: bindings

$(TESTS): $(wildcard */*.h ../self-test/*.h)
