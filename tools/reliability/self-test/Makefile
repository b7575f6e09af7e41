# Runs in a copy of src/, with CXX and CXXFLAGS given. The units that include R's headers stay out.
self-test.exe:

include Makevars
CPPFLAGS = $(PKG_CPPFLAGS)
TESTS = $(patsubst %.cpp,%.o,$(wildcard ../self-test/*.cpp))

self-test.exe: $(TESTS) $(filter-out units/armadillo.o units/bindings.o,$(OBJECTS))
	$(CXX) -o $@ $^ -pthread

$(TESTS): $(wildcard */*.h ../self-test/*.h)
