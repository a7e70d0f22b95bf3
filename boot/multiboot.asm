; Where the boot loader enters the image: in 32-bit protected mode, with paging and interrupts off and no
; stack (Multiboot Specification 0.6.96, section 3.2).

HEADER_MAGIC    equ 0x1badb002
WANT_MEMORY_MAP equ 1 << 1
BOOT_STACK_SIZE equ 32 * 1024

; Not executable, because NASM's debug information is right only for a file with one section of code.
section .multiboot progbits alloc noexec align=4
    dd HEADER_MAGIC
    dd WANT_MEMORY_MAP
    dd -(HEADER_MAGIC + WANT_MEMORY_MAP)

section .text
global multiboot_entry:function (multiboot_entry.end - multiboot_entry)
extern start_kernel, refuse_small_memory, refuse_old_cpu
multiboot_entry:
    cld
    mov edi, .image_fits
    jmp refuse_small_memory
.image_fits:
    mov esp, boot_stack + BOOT_STACK_SIZE
    xor ebp, ebp                ; backtraces end here
    call refuse_old_cpu
    sub esp, 4                  ; the stack is 16-byte aligned at a call
    push BOOT_STACK_SIZE
    push boot_stack
    push ebx                    ; the loader's information
    call start_kernel           ; never returns
.end:

; It becomes the idle thread's stack, so interrupt handlers run on it too.
section .bss align=16
boot_stack:
    resb BOOT_STACK_SIZE

section .note.GNU-stack noalloc noexec nowrite progbits
