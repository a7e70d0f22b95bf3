# Builds one variant of the kernel: everything in boot/, arch/, kernel/ and libposix/, as one object
# that programs are linked with. The `tharsis` command runs this before each link, with these set:
#
#   VARIANT          checked or release
#   TARGET_OPTIONS   what makes the cross compiler one for this kernel
#
# Each file gets its name by a rename, when it is whole, so an interrupted build leaves nothing broken.

CROSS := i686-linux-gnu-
OUT := build/$(VARIANT)

CXX_ONLY := $(wildcard libposix/cxx/*.cpp)
SOURCES := $(filter-out $(CXX_ONLY),$(sort $(wildcard boot/*.asm boot/*.cpp arch/x86/*.asm arch/x86/*.cpp \
    kernel/*.cpp kernel/report/*.cpp libposix/*.cpp libposix/*/*.cpp)))
OBJECTS := $(SOURCES:%=$(OUT)/%.o)

# std::call_once's function may throw, so C++ programs get a pthread_once that is built with exceptions.
CXX_OBJECTS := $(CXX_ONLY:%=$(OUT)/%.cxx.o) $(OUT)/libposix/threads/once.cpp.cxx.o

LANGUAGE := -std=c++20 -fno-exceptions -fno-rtti -fno-threadsafe-statics \
    -fno-delete-null-pointer-checks -iquote . -iquote arch/x86 -D_GNU_SOURCE -D__THARSIS_KERNEL__ \
    -DTHARSIS_VERSION='"$(file <VERSION)"' -DTHARSIS_VARIANT='"$(VARIANT)"' \
    -Wall -Wextra -Wno-invalid-offsetof

ifeq ($(VARIANT),release)
# The functions are short, so splitting and padding them would only add to their size.
OPTIMISE := -O2 -g -flto -flto-partition=one -DTHARSIS_CHECKED=0 -fomit-frame-pointer \
    -fno-partial-inlining -falign-functions=1 -falign-jumps=1 -falign-loops=1
WHOLE_PROGRAM := -fwhole-program -flinker-output=exec
else
# With statement frontiers, GDB's `step` would stop inside the accessors that it is told to skip.
OPTIMISE := -Og -g -gno-statement-frontiers --param=early-inlining-insns=40 -fno-omit-frame-pointer -DTHARSIS_CHECKED=1
# The kernel is optimised only so far that it can still be stepped through. What only watches it, and the
# machine below it, need not be slow as well.
$(OUT)/kernel/report/%.o $(OUT)/tools/runtime/%.o $(OUT)/arch/%.o: OPTIMISE += -O2 -fno-optimize-sibling-calls
endif

COMPILE = $(CROSS)g++ $(TARGET_OPTIONS) $(LANGUAGE) $(OPTIMISE)

.PHONY: all
all: $(OUT)/tharsis-kernel.o $(OUT)/tharsis-cxx.o
	@:

# Everything is rebuilt when the options change, and the link is redone when a source file comes or goes.
# $(call remember,file,text) writes the file only if it does not hold that text already.
remember = $(if $(subst $(strip $2),,$(strip $(file <$1)))$(subst $(strip $(file <$1)),,$(strip $2)),$(file >$1,$2))
$(shell mkdir -p $(OUT))
$(call remember,$(OUT)/options,$(COMPILE))
$(call remember,$(OUT)/sources,$(SOURCES))

define compile
@mkdir -p $(@D)
@echo "  compiling $<"
@$(COMPILE) $1 -MD -MP -MT $@ -MF $@.d.new -c $< -o $@.new
@mv $@.d.new $@.d && mv $@.new $@
endef

$(OUT)/%.cpp.o: %.cpp $(OUT)/options tools/kernel.mk
	$(call compile)

$(OUT)/%.cpp.cxx.o: %.cpp $(OUT)/options tools/kernel.mk
	$(call compile,-fexceptions -fno-lto)

$(OUT)/%.asm.o: %.asm $(wildcard arch/x86/*.inc)
	@mkdir -p $(@D)
	@echo "  compiling $<"
	@nasm -f elf32 -g -F dwarf $< -o $@.new && mv $@.new $@

# The optimiser is told which names are used from outside: those of C, and whatever tharsis-cxx.o needs. It
# may do as it likes with the rest. The names of C are then made weak, so that a program may have a `signal`,
# a `read` or an `eat` of its own.
$(OUT)/tharsis-kernel.o: $(OBJECTS) $(OUT)/tharsis-cxx.o $(OUT)/sources
	@echo "  linking the $(VARIANT) kernel"
	@$(CROSS)gcc-nm --quiet --defined-only --extern-only $(OBJECTS) \
	    | awk 'NF == 3 && $$3 !~ /^_Z/ { print $$3 }' > $@.names
	@$(CROSS)nm $(OUT)/tharsis-cxx.o | awk '$$NF ~ /^_ZN(6kernel|5posix|7machine)/ && $$1 == "U" { print $$NF }' \
	    | cat - $@.names | sed 's/^/-u /' > $@.used
	@$(COMPILE) -r -nostdlib $(WHOLE_PROGRAM) -Wl,@$@.used $(OBJECTS) -o $@.new
	@$(CROSS)objcopy --weaken-symbols=$@.names $@.new && mv $@.new $@

$(OUT)/tharsis-cxx.o: $(CXX_OBJECTS)
	@$(CROSS)ld -r $^ -o $@.new && mv $@.new $@

# Two more kernels are the checked one, with some of its own calls diverted to tools/runtime/. Those have mangled
# names, outside `std`. The rest are the program's calls, which its own link diverts.
#
#   instrumented   for `explore`, --schedule and --races
#   addresses      for -fsanitize=address
runtime = $(patsubst %,$(OUT)/%.o,$(sort $(wildcard $(1:%=tools/runtime/%/*.cpp) $(1:%=tools/runtime/%/*.asm))))
WATCHING := $(call runtime,*)
$(call remember,$(OUT)/watching-sources,$(WATCHING))

$(OUT)/instrumented/watching.o: $(filter-out $(call runtime,addresses),$(WATCHING))
$(OUT)/addresses/watching.o: $(call runtime,addresses library memory)

.PHONY: instrumented addresses
instrumented addresses: %: all $(OUT)/%/tharsis-kernel.o
	@:

# Every access of the program passes through several of these files, and an emulator is slow at calls. The
# wrappers declare one function with several types, on purpose (see tools/runtime/library/call.h).
$(WATCHING): OPTIMISE += -flto
$(OUT)/%/watching.o: $(OUT)/watching-sources
	@echo "  linking what watches the program"
	@mkdir -p $(@D)
	@$(COMPILE) -O2 -fno-optimize-sibling-calls -flto -flto-partition=one -r -nostdlib -flinker-output=nolto-rel \
	    -Wno-lto-type-mismatch $(filter %.o,$^) -o $@.new && mv $@.new $@

$(OUT)/%/tharsis-kernel.o: $(OBJECTS) $(OUT)/%/watching.o $(OUT)/sources | $(OUT)/tharsis-kernel.o
	@echo "  linking the $* kernel"
	@$(CROSS)nm --defined-only $(@D)/watching.o | sed -n 's/.* [TW] __wrap_//p' > $(@D)/diverted
	@$(CROSS)ld -r $$(sed -n '/^_ZN\?S/!s/^_Z/--wrap=&/p' $(@D)/diverted) $(OBJECTS) $(@D)/watching.o -o $@.new
	@$(CROSS)objcopy --weaken-symbols=$(OUT)/tharsis-kernel.o.names $@.new && mv $@.new $@

-include $(WATCHING:=.d) $(OBJECTS:=.d) $(CXX_OBJECTS:=.d)
