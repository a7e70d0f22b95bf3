/* The image: the kernel, the libraries and the program, in one address space. */

OUTPUT_FORMAT(elf32-i386)
ENTRY(multiboot_entry)

PHDRS {
    code PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
    thread_local PT_TLS;
}

SECTIONS {
    /* Above the PC's devices and firmware. */
    . = 1M;
    __image_start = .;

    /* The order lets a backtrace tell the program's own code from the rest by its address alone. */
    .text : {
        KEEP(*(.multiboot))
        __kernel_text_start = .;
        *(.interrupt_entries)
        __kernel_calls_start = .;
        */tharsis-kernel.o(.text .text.*)
        */tharsis-cxx.o(.text .text.*)
        __kernel_text_end = .;
        *libc.a:*(.text .text.*)
        *libm.a:*(.text .text.*)
        *libgcc.a:*(.text .text.*)
        *libgcc_eh.a:*(.text .text.*)
        __cxx_library_start = .;
        *libstdc++.a:*(.text .text.*)
        /* What the C++ library's headers put into the program's objects. */
        __template_text_start = .;
        *(.text._ZSt* .text._ZNSt* .text._ZNKSt* .text._ZNVSt* .text._ZZNSt* .text._ZZNKSt* .text._ZZSt*)
        *(.text._ZN9__gnu_cxx* .text._ZL*__gthread_*)
        __template_text_end = .;
        __program_text_start = .;
        *(.text .text.*)
        __program_text_end = .;
    } :code

    .rodata : { *(.rodata .rodata.*) }
    .gcc_except_table : { *(.gcc_except_table .gcc_except_table.*) }
    .eh_frame : {
        __eh_frame_start = .;
        KEEP(*(.eh_frame))
        LONG(0)
    }
    .init_array : {
        __init_array_start = .;
        KEEP(*(.preinit_array))
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) .init_array))
        __init_array_end = .;
    }
    .fini_array : {
        __fini_array_start = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*) .fini_array))
        __fini_array_end = .;
    }

    . = ALIGN(4K);
    __read_only_end = .;

    .data : {
        __kernel_data_start = .;
        */tharsis-kernel.o(.data .data.*)
        */tharsis-cxx.o(.data .data.*)
        __kernel_data_end = .;
        *(.data .data.*)
        *(.got .got.plt)
    } :data

    /* The pattern from which each thread's own variables are made. */
    .tdata : { *(.tdata .tdata.*) } :data :thread_local
    .tbss : { *(.tbss .tbss.* .tcommon) } :data :thread_local
    __tls_alignment = MAX(ALIGNOF(.tdata), ALIGNOF(.tbss));
    __tls_start = SIZEOF(.tdata) > 0 ? ADDR(.tdata) : ADDR(.tbss);
    __tls_data_size = SIZEOF(.tdata);
    __tls_size = SIZEOF(.tbss) > 0 ? ADDR(.tbss) + SIZEOF(.tbss) - __tls_start : SIZEOF(.tdata);

    /* The program's variables come last, so that running off the end of one does not hit the kernel's. */
    .bss : {
        */tharsis-kernel.o(.bss .bss.*)
        */tharsis-cxx.o(.bss .bss.*)
        *(.bss .bss.*)
        *(COMMON)
    } :data

    . = ALIGN(4K);
    __image_end = .;

    /DISCARD/ : { *(.note .note.* .comment) }
}
